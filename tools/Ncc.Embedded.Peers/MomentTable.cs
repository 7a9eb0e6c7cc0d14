using Ncc.Embedded.Core.Detection;

namespace Ncc.Embedded.Peers;

/// <summary>The ncc detector beside the quickest of OpenBLAS's and VOLK's ways to the same statistic.</summary>
internal static class MomentTable
{
    private static readonly (int Antennas, int Frames)[] Sizes = [(2, 4096), (4, 100), (4, 4096), (8, 200), (16, 4096)];

    public static void Print()
    {
        BenchmarkCase peak = FmaPeak.Case();
        BenchmarkCase[][] groups = [.. Sizes.Select(size => Cases(new Window(size.Antennas, size.Frames)))];
        Races.Run([.. groups, [peak]]);
        Races.RequireAgreement(groups);
        double peakPerSecond = FmaPeak.MultiplyAddsPerCall / peak.BestSeconds;
        Console.WriteLine("| M | K | `ncc` | best peer | ratio | of FMA peak |\n|--:|--:|--:|--:|--:|--:|");
        foreach (((int antennas, int frames), BenchmarkCase[] group) in Sizes.Zip(groups))
        {
            double ours = frames / group[0].BestSeconds, theirs = frames / group.Skip(1).Min(peer => peer.BestSeconds);
            double share = antennas * ((2.0 * antennas) + 1) * ours / peakPerSecond;
            Console.WriteLine(
                $"| {antennas} | {frames} | {ours / 1e6:N0} | {theirs / 1e6:N0} | {ours / theirs:F2} | {100 * share:F0}% |");
        }

        Console.WriteLine($"\nThe peers are {OpenBlas.Describe()} and {Volk.Describe()}.");
    }

    private static BenchmarkCase[] Cases(Window window)
    {
        var detector = Detector.Create(
            new DetectorSettings { Kind = DetectorKind.Ncc, Antennas = window.Antennas, WindowFrames = window.Frames });
        BenchmarkCase ours = new("`ncc`", () => detector.Detect(window.AsSpan()).Statistic);
        return [ours, .. OpenBlas.Cases(window), .. Volk.Cases(window)];
    }
}
