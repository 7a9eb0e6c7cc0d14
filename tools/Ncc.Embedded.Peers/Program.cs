using Ncc.Embedded.Core.Detection;
using Ncc.Embedded.Peers;

// The peers sum a whole window in float32, which leaves about four digits of the statistic.
const double Tolerance = 1e-3;

(int Antennas, int Frames, double? Target)[] cases =
[
    (2, 4096, 2.5), (3, 4096, null), (4, 100, 2), (4, 4096, 3), (5, 4096, null), (8, 200, 1.25), (8, 4096, 2), (16, 4096, 1.5),
];

BenchmarkCase peak = FmaPeak.Case();
var groups = cases.Select(size => CreateCases(new Window(size.Antennas, size.Frames))).ToArray();

// Several rounds, so that no case has all its iterations in one busy second.
for (int round = 0; round < 10; round++)
{
    foreach (BenchmarkCase[] group in groups)
    {
        BenchmarkCase.RunInterleaved([.. group, peak], TimeSpan.FromMilliseconds(150));
    }
}

double peakPerSecond = FmaPeak.MultiplyAddsPerCall / peak.BestSeconds;
double worstDifference = groups.Max(group => group.Max(benchmark => Math.Abs((benchmark.Result / group[0].Result) - 1)));
string names = string.Join(" | ", groups[0].Select(benchmark => benchmark.Name));
Console.WriteLine($"| M | K | {names} | over the best peer | target | of FMA peak |");
Console.WriteLine($"|{string.Concat(Enumerable.Repeat("--:|", groups[0].Length + 5))}");
foreach (((int antennas, int frames, double? target), BenchmarkCase[] group) in cases.Zip(groups))
{
    double ratio = group.Skip(1).Min(peer => peer.BestSeconds) / group[0].BestSeconds;
    double share = antennas * ((2.0 * antennas) + 1) * frames / group[0].BestSeconds / peakPerSecond;
    string rates = string.Join(" | ", group.Select(benchmark => $"{frames / benchmark.BestSeconds / 1e6:N0}"));
    string verdict = target is null ? "none" : $"{target}×, {(ratio >= target ? "met" : "**missed**")}";
    Console.WriteLine($"| {antennas} | {frames} | {rates} | {ratio:F2}× | {verdict} | {100 * share:F0}% |");
}

Console.WriteLine();
Console.WriteLine($"Rates are in M frames/s. The peers are {OpenBlas.Describe()} and {Volk.Describe()}.");
Console.WriteLine($"The FMA peak is {peakPerSecond / 1e9:F1} G multiply-adds/s on {32 * FmaPeak.Lanes}-bit registers.");
Console.WriteLine($"No peer's statistic differs from that of `ncc` by more than {worstDifference:0.0e0} of it.");
if (!(worstDifference <= Tolerance))
{
    Console.Error.WriteLine("ncc-peers: the statistics disagree, so these times mean nothing.");
    return 1;
}

return 0;

static BenchmarkCase[] CreateCases(Window window)
{
    var detector = Detector.Create(
        new DetectorSettings { Kind = DetectorKind.Ncc, Antennas = window.Antennas, WindowFrames = window.Frames });
    BenchmarkCase ours = new("`ncc`", () => detector.Detect(window.AsSpan()).Statistic);
    return [ours, .. OpenBlas.Cases(window), .. Volk.Cases(window)];
}
