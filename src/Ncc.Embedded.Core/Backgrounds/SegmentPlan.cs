using System.Numerics;
using MathNet.Numerics;

namespace Ncc.Embedded.Core.Backgrounds;

/// <summary>
/// How a window is cut into sine-tapered, half-overlapping segments, and how much their mean spectrum scatters.
/// </summary>
internal sealed class SegmentPlan
{
    // A quarter of the window gives about seven segments: a narrow signal fills one bin, and no bin fades deeply.
    private const int SegmentsPerWindow = 4;
    private const int MinBins = 4;
    private const int MaxBins = 4096;

    // The sine taper's bins are correlated with these many neighbours. The next adds 0.04% to a variance.
    private const int CorrelatedBins = 3;

    // The covariance of two bins of the mean spectrum, by their distance, for noise of unit power.
    private readonly double[] _covariances;

    public SegmentPlan(int windowFrames)
    {
        Bins = Math.Clamp(1 << (int)Math.Round(Math.Log2((double)windowFrames / SegmentsPerWindow)), MinBins, MaxBins);
        int steps = (int)Math.Ceiling(2.0 * (windowFrames - Bins) / Bins);
        Starts = new int[steps + 1];
        for (int segment = 0; segment <= steps; segment++)
        {
            Starts[segment] = (int)((long)segment * (windowFrames - Bins) / steps);
        }

        Taper = SineTaper(Bins);
        _covariances = new double[Math.Min(CorrelatedBins, Bins - 1) + 1];
        for (int distance = 0; distance < _covariances.Length; distance++)
        {
            for (int apart = 0; apart <= steps && Starts[apart] < Bins; apart++)
            {
                double pairs = apart == 0 ? Starts.Length : 2.0 * (Starts.Length - apart);
                _covariances[distance] += pairs * Coherence(Starts[apart], distance) / Starts.Length / Starts.Length;
            }
        }
    }

    public int Bins { get; }

    /// <summary>The first frame of each segment. The last one ends with the window.</summary>
    public int[] Starts { get; }

    /// <summary>Its squares add up to 1, so that a bin holds the power of white noise.</summary>
    public float[] Taper { get; }

    public static float[] SineTaper(int frames) =>
        [.. Enumerable.Range(0, frames).Select(frame => (float)(Math.Sqrt(2.0 / frames) * double.SinPi((frame + 0.5) / frames)))];

    /// <summary>The variance of the mean of adjacent bins, for Gaussian noise of unit power (Welch, 1967).</summary>
    public double Variance(double bins)
    {
        double sum = _covariances[0];
        for (int distance = 1; distance < _covariances.Length && distance < bins; distance++)
        {
            sum += 2 * (1 - (distance / bins)) * _covariances[distance];
        }

        return sum / bins;
    }

    /// <summary>The bin nearest to a frequency in cycles per frame. 0 Hz is in the middle.</summary>
    public int BinOf(double cycles) => ((int)Math.Round(cycles * Bins) + (Bins / 2)) & (Bins - 1);

    // |Σ w[t] w[t + shift] exp(2πi t distance / N)|²
    private double Coherence(int shift, int distance)
    {
        Complex sum = 0;
        for (int frame = 0; frame + shift < Bins; frame++)
        {
            sum += Complex.FromPolarCoordinates(Taper[frame] * Taper[frame + shift], Math.Tau * frame * distance / Bins);
        }

        return sum.MagnitudeSquared();
    }
}
