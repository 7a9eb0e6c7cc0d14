using System.CommandLine;
using static System.FormattableString;

namespace Ncc.Embedded.Lab.Heuristics;

/// <summary>Runs the experiments behind the detectors' heuristics, and prints them as a Markdown table.</summary>
internal static class HeuristicsCommand
{
    public static Command Create()
    {
        Option<int> seed = LabOption.Seed();
        var command = new Command("heuristics", "Run the experiment behind each tuned number of robust and search.") { seed };
        command.SetAction(parsed =>
        {
            TextWriter output = parsed.InvocationConfiguration.Output;
            output.WriteLine("| experiment | M | K | pfa | counts | share | must be |");
            output.WriteLine("|---|--:|--:|--:|---|--:|---|");
            foreach (Experiment experiment in Experiments.All)
            {
                output.WriteLine(Row(experiment, experiment.Measure(parsed.GetValue(seed))));
            }
        });
        return command;
    }

    private static string Row(Experiment experiment, double share) =>
        Invariant($"| {experiment.Name} | {experiment.Antennas} | {experiment.WindowFrames} | {experiment.Pfa} | ")
        + (experiment.Signal is null ? "false alarms" : "detections")
        + Invariant($" | {share:0.0000} | {experiment.Min} to {experiment.Max} |");
}
