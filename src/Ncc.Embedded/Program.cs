using Ncc.Embedded;
using Ncc.Embedded.Commands;
using Ncc.Embedded.Drivers.Linux;

FasterBuild.HandOver(args);
return CommandLine.Run(args, Host.OfProcess());
