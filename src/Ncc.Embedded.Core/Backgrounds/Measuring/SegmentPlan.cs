using System.Numerics;
using MathNet.Numerics;
using Ncc.Embedded.Core.Kernels.Fourier;

namespace Ncc.Embedded.Core.Backgrounds.Measuring;

/// <summary>How a window is cut into tapered, half-overlapping segments, and how much their mean PSD scatters.</summary>
/// <remarks>
/// The taper is Kaiser-Bessel-derived. Its squares add up to one where segments overlap, so every frame counts alike. The lead
/// segment reaches back into the window before, so that a burst on the border is not lost.
/// <code>
///     history │ window                                  │
///        ╭────┼────╮  ╭─────────╮  ╭─────────╮            the lead, and every other inner segment
///             ╭─────────╮  ╭─────────╮    …   ╭─────────╮
/// </code>
/// </remarks>
internal sealed class SegmentPlan
{
    /// <summary>From this many cells away, a tone's leakage is 70 dB down.</summary>
    public const int LeakCells = 5;

    private const double KaiserAlpha = 3.5;

    // A quarter of the window gives eight segments: a narrow signal fills one cell, and no cell fades deeply.
    private const int SegmentsPerWindow = 4;
    private const int MostUsualCells = 4096;

    // The cells across the narrowest channel, so that leakage reaches only its outer fifth.
    private const int ChannelCells = 24;

    // Cells are correlated with these many neighbours. The next adds under 0.01% to a variance.
    private const int CorrelatedCells = 3;

    // The taper is smooth, so its sums need only these many points.
    private const int SumPoints = 256;

    // The covariance of two cells of the PSD, by their distance, for noise of unit power.
    private readonly double[] _covariances = new double[CorrelatedCells + 1];
    private readonly double[] _weights;

    /// <param name="windowFrames">At least <see cref="Limits.MinWindowFrames"/>.</param>
    /// <param name="narrowestCycles">The width of the narrowest region, in cycles per frame.</param>
    public SegmentPlan(int windowFrames, double narrowestCycles = 1)
    {
        int usual = Math.Min(1 << (int)Math.Round(Math.Log2((double)windowFrames / SegmentsPerWindow)), MostUsualCells);
        int wanted = narrowestCycles < 1 ? (int)BitOperations.RoundUpToPowerOf2((uint)(ChannelCells / narrowestCycles)) : 0;
        (Frames, NarrowestCycles) = (windowFrames, narrowestCycles);
        Cells = Math.Clamp(Math.Max(usual, wanted), Fft.MinPoints, 1 << int.Log2(windowFrames));
        int hops = (int)Math.Ceiling(2.0 * (Frames - Cells) / Cells);
        Starts = [0, .. Enumerable.Range(0, hops + 1)
            .Select(hop => HistoryFrames + (int)((long)hop * (Frames - Cells) / Math.Max(1, hops)))];
        _weights = KaiserBesselDerived(Cells);
        Taper = [.. _weights.Select((weight, frame) => (float)(frame % 2 == 0 ? weight : -weight))];
        for (int first = 0; first < Segments; first++)
        {
            for (int second = first; second < Segments && Starts[second] - Starts[first] < Cells; second++)
            {
                for (int distance = 0; distance <= CorrelatedCells; distance++)
                {
                    _covariances[distance] +=
                        (first == second ? 1 : 2) * Coherence(Starts[second] - Starts[first], distance) / Segments / Segments;
                }
            }
        }
    }

    public int Frames { get; }

    /// <summary>The PSD's length, N: a power of two. Cell c lies at (c − N / 2) / N cycles per frame.</summary>
    public int Cells { get; }

    public double NarrowestCycles { get; }

    /// <summary>The frames before the window that the lead segment takes.</summary>
    public int HistoryFrames => Cells / 2;

    /// <summary>The first frame of each segment, counted from the history's start. The lead comes first.</summary>
    public int[] Starts { get; }

    public int Segments => Starts.Length;

    /// <summary>Its squares add up to 1. Its sign changes with every frame, which moves 0 Hz to the middle cell.</summary>
    public float[] Taper { get; }

    /// <summary>Weights for I and Q that add up to 1 each: flat, with a raised cosine over each outer quarter.</summary>
    public static float[] Tukey(int frames)
    {
        double[] weights = [.. Enumerable.Range(0, frames)
            .Select(frame => Math.Pow(double.SinPi(Math.Min(0.5, 2 * Math.Min(frame + 0.5, frames - frame - 0.5) / frames)), 2))];
        double sum = weights.Sum();
        return [.. Enumerable.Range(0, 2 * frames).Select(at => (float)(weights[at / 2] / sum))];
    }

    /// <summary>The variance of the mean of adjacent cells, for Gaussian noise of unit power (Welch, 1967).</summary>
    public double Variance(double cells)
    {
        double sum = _covariances[0];
        for (int distance = 1; distance <= CorrelatedCells && distance < cells; distance++)
        {
            sum += 2 * (1 - (distance / cells)) * _covariances[distance];
        }

        return sum / cells;
    }

    /// <summary>One less the correlation of two bands of this width that lie one cell apart.</summary>
    public double Decorrelation(int cells) =>
        (_covariances[0] - (cells <= CorrelatedCells ? _covariances[cells] : 0)) / ((double)cells * cells * Variance(cells));

    /// <summary>The power that a tone puts into a cell this many cells away, as a share of its peak.</summary>
    public double Leakage(double cells)
    {
        (Complex sum, double peak) = (0, 0);
        for (int frame = Stride / 2; frame < Cells; frame += Stride)
        {
            (sum, peak) = (sum + (_weights[frame] * Phasor.Of(frame * cells / Cells)), peak + _weights[frame]);
        }

        return sum.MagnitudeSquared() / (peak * peak);
    }

    /// <summary>The cell nearest to a frequency in cycles per frame. The band's two ends meet.</summary>
    public int CellOf(double cycles) => ((int)Math.Round(cycles * Cells) + (Cells / 2)) & (Cells - 1);

    private int Stride => Math.Max(1, Cells / SumPoints);

    // The square of each half is the running sum of a Kaiser window.
    private static double[] KaiserBesselDerived(int frames)
    {
        int half = frames / 2;
        var sums = new double[half + 1];
        for (int at = 0; at <= half; at++)
        {
            double x = (2.0 * at / half) - 1;
            sums[at] = (at == 0 ? 0 : sums[at - 1]) + SpecialFunctions.BesselI0(Math.PI * KaiserAlpha * Math.Sqrt(1 - (x * x)));
        }

        return [.. Enumerable.Range(0, frames).Select(at => Math.Sqrt(sums[Math.Min(at, frames - 1 - at)] / sums[half] / half))];
    }

    // |Σ w[t] w[t + shift] exp(2πi t distance / N)|²
    private double Coherence(int shift, int distance)
    {
        Complex sum = 0;
        for (int frame = Stride / 2; frame + shift < Cells; frame += Stride)
        {
            sum += Stride * _weights[frame] * _weights[frame + shift] * Phasor.Of((double)frame * distance / Cells);
        }

        return sum.MagnitudeSquared();
    }
}
