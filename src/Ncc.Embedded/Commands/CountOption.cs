using System.CommandLine;
using Ncc.Embedded.Configuration;

namespace Ncc.Embedded.Commands;

/// <summary>An option that says how many windows or frames to take.</summary>
internal sealed class CountOption(Command command, string name, string description)
    : AmountOption<long>(command, Key.Count(name, 1), "N", description)
{
    public static CountOption Windows(Command command) => new(command, "--windows", "Stop after this many windows.");
}
