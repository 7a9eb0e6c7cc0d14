using Ncc.Embedded.Core.Backgrounds;
using Ncc.Embedded.Core.Channels;
using Ncc.Embedded.Core.Detection;
using Ncc.Embedded.Core.Kernels;
using Ncc.Embedded.Core.Kernels.Fourier;

namespace Ncc.Embedded.Peers;

/// <summary>The spectra, the whole default and the channels, beside FFTW's spectra and liquid-dsp's filter bank.</summary>
internal static class SpectrumTable
{
    private const int Segments = 15;
    private const int ShownBin = 37;
    private const int DefaultFrames = 1024, DefaultBins = 256;
    private const int ChannelFrames = 8192, ChannelCount = 64;

    public static void Print()
    {
        Line[] spectra = [Spectra(DefaultBins), Spectra(1024), Spectra(4096)];
        Line[] lines = [.. spectra, Default(1, spectra[0]), Default(4, spectra[0]), Channels()];
        Races.Run([.. lines.Select(line => new[] { line.Ours, line.Peer })]);
        Races.RequireAgreement(spectra.Select(line => new[] { line.Ours, line.Peer }));
        Console.WriteLine("| work | ncc-node | peer | peer's rate | ratio |\n|---|--:|---|--:|--:|");
        foreach (Line line in lines)
        {
            double ours = line.Frames / line.Ours.BestSeconds / 1e6, theirs = line.PeerFrames / line.Peer.BestSeconds / 1e6;
            Console.WriteLine($"| {line.Ours.Name} | {ours:N0} | {line.Peer.Name} | {theirs:N0} | {ours / theirs:F2} |");
        }

        Console.WriteLine($"\nThe peers are {Fftw.Describe()} and {Liquid.Describe()}.");
    }

    // In a stream, each segment takes half its length in new frames.
    private static Line Spectra(int bins)
    {
        var window = new Window(1, (Segments + 1) * bins / 2);
        float[] taper = [.. Enumerable.Range(0, bins).Select(at => float.SinPi((at + 0.5f) / bins))];
        int[] starts = [.. Enumerable.Range(0, Segments).Select(segment => segment * bins / 2)];
        var spectra = new WelchSpectra(1, taper, KernelPaths.Best);
        BenchmarkCase ours = new($"spectra, {bins} points", () =>
        {
            spectra.Clear();
            spectra.Add(window.AsSpan(), starts);
            return spectra.Power(0)[ShownBin] / Segments;
        });
        return new Line(ours, Segments * bins / 2, Fftw.Case(window, taper, starts, ShownBin), Segments * bins / 2);
    }

    // FFTW is not charged for parting the antennas.
    private static Line Default(int antennas, Line spectra)
    {
        var test = new BackgroundTest(new DetectorSettings { Antennas = antennas, WindowFrames = DefaultFrames });
        BenchmarkCase ours = new QuietWindows(antennas, DefaultFrames).Sensing($"the default, M={antennas}", test);
        return new Line(ours, DefaultFrames, spectra.Peer, spectra.PeerFrames / antennas);
    }

    private static Line Channels()
    {
        // They fill the band but for half a channel at either end.
        const double RateHz = 2.4e6, WidthHz = RateHz / (ChannelCount + 1);
        Channel[] channels = [.. Enumerable.Range(1, ChannelCount)
            .Select(number => new Channel($"{number}", (number * WidthHz) - (RateHz / 2), IsOffset: true, WidthHz))];
        var settings = new DetectorSettings { Antennas = 1, WindowFrames = ChannelFrames, RateHz = RateHz };
        var test = new BackgroundTest(settings, new() { Channels = channels });
        BenchmarkCase ours = new QuietWindows(1, ChannelFrames).Sensing($"{ChannelCount} channels, M=1", test);
        return new Line(ours, ChannelFrames, Liquid.Case(new Window(1, ChannelFrames), ChannelCount), ChannelFrames);
    }

    private sealed record Line(BenchmarkCase Ours, double Frames, BenchmarkCase Peer, double PeerFrames);
}
