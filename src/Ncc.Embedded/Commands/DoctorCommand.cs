using System.CommandLine;
using Ncc.Embedded.Configuration;
using Ncc.Embedded.Doctor;

namespace Ncc.Embedded.Commands;

internal static class DoctorCommand
{
    public static Command Create(Host host)
    {
        var command = new Command("doctor", "Check the board or the radio, and say how to mend what is wrong.");
        var options = new LiveOptions(command, SensingKeys.Options);
        command.SetAction(parsed => Run(host, options.Load(parsed, host)));
        return command;
    }

    private static int Run(Host host, Settings settings)
    {
        var report = new FindingReport(host.Streams, isJson: settings.Get(SensingKeys.Output) == "jsonl");
        var examination = new Examination(host, settings);
        Watchdog.Relay(examination.Run(), examination.Patience, report.Add);
        report.Finish();
        return report.HasFailure ? ExitCode.Failed : ExitCode.Done;
    }
}
