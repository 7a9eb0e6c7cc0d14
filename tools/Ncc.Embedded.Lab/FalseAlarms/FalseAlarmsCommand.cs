using System.CommandLine;
using Ncc.Embedded.Core;
using Ncc.Embedded.Core.Detection;
using static System.FormattableString;

namespace Ncc.Embedded.Lab.FalseAlarms;

/// <summary>Prints measured over nominal false alarms as Markdown tables.</summary>
internal static class FalseAlarmsCommand
{
    // A ratio is shown when this many alarms are expected, which makes it good to a fifth.
    private const int LeastAlarms = 25;
    private const int CalibrationFrames = 1 << 18;

    private static readonly double[] Probabilities = [0.1, 0.01, 1e-3, 1e-4];
    private static readonly DetectorKind[] AllKinds = [.. DetectorType.All.Select(type => type.Kind)];

    private static readonly (int Antennas, int WindowFrames)[] Sizes =
    [
        (1, 16), (1, 100), (1, 1024), (2, 16), (2, 100), (2, 1024), (4, 16), (4, 100), (4, 1024),
        (8, 32), (8, 256), (16, 16), (16, 256),
    ];

    private static readonly (int Antennas, int WindowFrames)[] NoiseSizes = [(1, 256), (2, 256), (4, 100), (4, 1024)];

    public static Command Create()
    {
        Option<Table> table = LabOption.Choice<Table>(
            "--table", "Every detector on white noise, or auto on every noise, bare or calibrated.");
        Option<int> windows = LabOption.Number<int>("--windows", "Windows for each cell.", 10 * LeastAlarms, 100_000_000, 3000);
        Option<int> antennas = LabOption.Number<int>("--antennas", "Try only this size.", 1, Limits.MaxAntennas);
        Option<int> window =
            LabOption.Number<int>("--window", "Try only this size.", Limits.MinWindowFrames, Limits.MaxWindowFrames);
        Option<double> pfa = LabOption.Number<double>("--pfa", "Try only this rate.", 1e-9, 0.1);
        Option<int> seed = LabOption.Seed();
        var background = new Option<bool>("--background") { Description = "Measure auto with its background." };
        var command = new Command("false-alarms", "Measure how well the detectors keep the false-alarm rate.")
        {
            table, windows, antennas, window, pfa, seed, background,
        };
        command.SetAction(parsed =>
        {
            Table which = parsed.GetValue(table);
            (int Count, int Frames)[] sizes = (parsed.GetGiven(antennas), parsed.GetGiven(window)) switch
            {
                (null, null) => which == Table.Sizes ? Sizes : NoiseSizes,
                var (count, frames) => [(count ?? 4, frames ?? new DetectorSettings().WindowFrames)],
            };
            var first = new FalseAlarmTrial(NoiseKind.White, 1, 1, parsed.GetValue(windows)) { Seed = parsed.GetValue(seed) };
            FalseAlarmTrial[] trials =
                [.. sizes.Select(size => first with { Antennas = size.Count, WindowFrames = size.Frames })];
            double[] probabilities =
                parsed.GetGiven(pfa) is double only ? [only] : [.. Probabilities.Where(p => p * first.Windows >= LeastAlarms)];
            Print(parsed.InvocationConfiguration.Output, which, trials, probabilities, parsed.GetValue(background));
        });
        return command;
    }

    private static void Print(
        TextWriter output, Table table, FalseAlarmTrial[] trials, double[] probabilities, bool hasBackground)
    {
        output.WriteLine(
            $"Measured over nominal false alarms at {string.Join(" / ", probabilities.Select(p => Invariant($"{p}")))}\n");
        string[] header = table == Table.Sizes
            ? ["M", "K", .. hasBackground ? ["`auto`"] : AllKinds.Select(kind => $"`{kind.Name()}`")]
            : ["noise", .. trials.Select(trial => $"M = {trial.Antennas}, K = {trial.WindowFrames}")];
        string Auto(FalseAlarmTrial trial) =>
            Cell(hasBackground
                ? BackgroundAlarms.Ratios(trial, probabilities)
                : trial.Ratios([DetectorKind.Auto], probabilities)[0]);
        IEnumerable<IEnumerable<string>> rows = table == Table.Sizes
            ? trials.Select(trial =>
                hasBackground ? [$"{trial.Antennas}", $"{trial.WindowFrames}", Auto(trial)] : SizeRow(trial, probabilities))
            : Enum.GetValues<NoiseKind>().Select(noise => NoiseRow(noise, table == Table.Calibrated, trials, Auto));
        foreach (IEnumerable<string> row in rows.Prepend(header.Select(_ => "---")).Prepend(header))
        {
            output.WriteLine($"| {string.Join(" | ", row)} |");
        }
    }

    private static IEnumerable<string> SizeRow(FalseAlarmTrial trial, double[] probabilities)
    {
        DetectorKind[] kinds = DetectorType.KindsFor(trial.Antennas);
        double[][] ratios = trial.Ratios(kinds, probabilities);
        return [$"{trial.Antennas}", $"{trial.WindowFrames}",
            .. AllKinds.Select(kind => kinds.IndexOf(kind) is int at and >= 0 ? Cell(ratios[at]) : "")];
    }

    private static IEnumerable<string> NoiseRow(
        NoiseKind noise, bool calibrated, FalseAlarmTrial[] trials, Func<FalseAlarmTrial, string> cell) => trials
        .Select(trial => trial with { Noise = noise, CalibrationFrames = calibrated ? CalibrationFrames : 0 })
        .Select(cell)
        .Prepend(string.Concat(
            noise.ToString().Select(letter => char.IsUpper(letter) ? $" {char.ToLowerInvariant(letter)}" : $"{letter}"))[1..]);

    private static string Cell(double[] ratios) =>
        string.Join(" / ", ratios.Select(ratio => ratio < 9.95 ? Invariant($"{ratio:0.0}") : Invariant($"{ratio:0}")));

    private enum Table
    {
        Sizes,
        Noises,
        Calibrated,
    }
}
