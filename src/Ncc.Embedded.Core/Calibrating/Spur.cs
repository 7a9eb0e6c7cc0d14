using Ncc.Embedded.Core.Kernels;
using Ncc.Embedded.Core.Thresholds;

namespace Ncc.Embedded.Core.Calibrating;

/// <summary>A steady tone in a receiver's noise.</summary>
/// <param name="Cycles">Its offset from the centre in cycles per frame.</param>
/// <param name="LevelDb">Its power over that of everything else, averaged over the antennas.</param>
internal sealed record Spur(double Cycles, double LevelDb)
{
    private const int SegmentFrames = 1024;
    private const int MaxSegments = 256;
    private const int MaxSpurs = 5;

    // A bin of n averaged noise spectra is χ²(2n) / 2n times the floor. At this probability, one recording in a hundred would
    // show a false spur in its 1,024 independent bins. The floor is only a median of a few bins, so it is allowed 3 dB of error.
    private const double BinProbability = 1e-5;
    private const double FloorError = 2;

    // The spectrum has two bins to a cycle. A Hann window's main lobe is ± 2 cycles, and the next ten give the floor.
    private const int LobeBins = 4;
    private const int FloorBins = 24;

    /// <summary>The strongest peaks of an averaged spectrum, strongest first.</summary>
    public static Spur[] Find(QuietSamples samples, double[] mean, double[] powers)
    {
        (double[] spectrum, int averaged) = Spectrum(samples, mean, powers);
        double total = spectrum.Sum();
        double clearance = FloorError * ChiSquare.UpperQuantile(2 * averaged, BinProbability) / (2 * averaged);
        var spurs = new List<Spur>();
        for (int bin = 0; bin < spectrum.Length; bin++)
        {
            double[] Around(int from, int to) =>
                [.. Enumerable.Range(bin + from, to - from + 1).Select(at => spectrum[at & (spectrum.Length - 1)])];

            // The higher side, so that the edge of a filter's pass band is no spur.
            double floor = Math.Max(
                SampleCheck.Quantile(Around(-FloorBins, -LobeBins), 0.5), SampleCheck.Quantile(Around(LobeBins, FloorBins), 0.5));
            double[] lobe = Around(-LobeBins, LobeBins);
            double excess = lobe.Sum() - (lobe.Length * floor);
            if (spectrum[bin] >= lobe.Max() && excess > 0 && spectrum[bin] > floor * clearance)
            {
                double cycles = (double)bin / spectrum.Length;
                spurs.Add(new Spur(cycles - Math.Round(cycles), 10 * Math.Log10(excess / (total - excess))));
            }
        }

        return [.. spurs.OrderByDescending(spur => spur.LevelDb).Take(MaxSpurs)];
    }

    private static (double[] Spectrum, int Averaged) Spectrum(QuietSamples samples, double[] mean, double[] powers)
    {
        var transform = new PowerSpectrum(SegmentFrames, KernelPaths.Best);
        double[] hann =
            [.. Enumerable.Range(0, SegmentFrames).Select(frame => 1 - double.CosPi(2 * (frame + 0.5) / SegmentFrames))];
        var sums = new double[transform.Bins];
        var series = new float[2 * SegmentFrames];
        int averaged = 0;
        foreach ((ReadOnlyMemory<float> segment, _) in samples.Windows(SegmentFrames).Take(MaxSegments))
        {
            for (int antenna = 0; antenna < samples.Antennas; antenna++, averaged++)
            {
                for (int at = 0; at < series.Length; at++)
                {
                    int channel = (2 * antenna) + (at % 2);
                    double centred = segment.Span[(at / 2 * samples.Channels) + channel] - mean[channel];
                    series[at] = (float)(hann[at / 2] * centred / Math.Sqrt(powers[antenna]));
                }

                ReadOnlySpan<float> power = transform.Of(series);
                for (int bin = 0; bin < sums.Length; bin++)
                {
                    sums[bin] += power[bin];
                }
            }
        }

        return (sums, averaged);
    }
}
