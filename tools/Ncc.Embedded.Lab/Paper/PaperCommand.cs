using System.CommandLine;
using Ncc.Embedded.Lab.MonteCarlo;
using Ncc.Embedded.Lab.Plots;

namespace Ncc.Embedded.Lab.Paper;

/// <summary>Repeats the paper's simulations, and adds receiver faults and carrier offsets.</summary>
internal static class PaperCommand
{
    public static Command Create()
    {
        Option<int> runs =
            LabOption.Number<int>("--runs", "Monte Carlo runs a point. The paper has 100000.", 1, Batches.MaxRuns, 10_000);
        Option<int> seed = LabOption.Seed();
        var folder = new Option<string>("--out") { Description = "The folder for the pictures and tables.", Required = true };
        var command = new Command("paper", "Draw the paper's figures, and two on imperfect receivers.") { runs, folder, seed };
        command.SetAction(result => Run(
            result.GetValue(runs), result.GetValue(seed), result.GetRequiredValue(folder), result.InvocationConfiguration));
        return command;
    }

    private static void Run(int runs, int seed, string folder, InvocationConfiguration console)
    {
        OutputFolder.Prepare(folder);
        var files = new PaperFiles(folder);
        var batches = new Batches(console.Error);
        int thresholdRuns = Simulator.ThresholdRunsFor(runs);
        Simulator SimulatorFor(Panel panel) => new(panel.Scene, seed, batches) { ThresholdRuns = thresholdRuns };

        Simulator oneSource = SimulatorFor(Panel.A);
        var a = Reproduction.Measure(Panel.A, oneSource, NamedDetector.Shipped(Panel.A.Scene), runs);
        var b = Reproduction.Measure(Panel.B, SimulatorFor(Panel.B), NamedDetector.Shipped(Panel.B.Scene), runs);
        files.Save([a, b]);
        files.SaveOffsets(OffsetSweep.Measure(oneSource, runs));
        files.SaveFaults(FaultSweep.Measure(batches, seed, FaultSweep.WindowsFor(runs)));
        Summarise(a, b, console.Output);
        console.Output.WriteLine($"The pictures and tables are in {folder}");
    }

    private static void Summarise(Reproduction a, Reproduction b, TextWriter output)
    {
        output.WriteLine($"{"",-17}{"Fig. 1a",-36}Fig. 1b");
        output.WriteLine($"{"detector",-17}{Headings(a)}  {Headings(b)}".TrimEnd());
        foreach (string detector in a.Detectors)
        {
            output.WriteLine($"{detector,-17}{Figures(a, detector)}  {Figures(b, detector)}".TrimEnd());
        }

        (string rival, double lead) = StatedResults.GainDb(a);
        output.WriteLine($"Fig. 1a at 80%: ncc leads {rival} by {lead:F2} dB. The paper says 0.5 dB or more.");
        (rival, lead) = StatedResults.DetectionLead(b);
        output.WriteLine(
            $"Fig. 1b at {Panel.B.RocSnrDb} dB: ncc leads {rival} by {100 * lead:F1} points. The paper says 10 or more.");
        output.WriteLine("SFET and NC-LAV, which the paper also plots, are missing: it does not define them.");
    }

    private static string Headings(Reproduction measured) =>
        $"{"noise",-8}{$"{measured.Panel.RocSnrDb} dB",-8}{"80% at (dB)",-18}";

    private static string Figures(Reproduction measured, string detector)
    {
        double neededDb = StatedResults.SnrNeededDb(measured.AgainstSnr(detector));
        return $"{measured.NoiseAlone.Share(detector),-8:F3}{measured.At(measured.Panel.RocSnrDb).Share(detector),-8:F3}"
            + $"{(double.IsNaN(neededDb) ? "off the chart" : $"{neededDb:F2}"),-18}";
    }
}
