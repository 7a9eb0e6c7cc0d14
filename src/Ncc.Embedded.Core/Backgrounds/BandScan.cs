using Ncc.Embedded.Core.Kernels;
using Ncc.Embedded.Core.Thresholds;

namespace Ncc.Embedded.Core.Backgrounds;

/// <summary>The band that stands out most. It may wrap around the end of the spectrum.</summary>
/// <param name="First">Its first bin.</param>
/// <param name="Bins">Its width.</param>
/// <param name="Ratio">Its mean ratio to the floor.</param>
/// <param name="Threshold">The ratio from which a band of this width is a signal.</param>
internal readonly record struct Band(int First, int Bins, double Ratio, double Threshold)
{
    /// <summary>1 or more for a signal.</summary>
    public double Score => (Ratio - 1) / (Threshold - 1);
}

/// <summary>Looks for a band of 1, 2, 4 or more bins whose power is over the floor. Bands of a width overlap by half.</summary>
internal sealed class BandScan(SegmentPlan plan, int antennas, double probability)
{
    // No floor is known better than this, however long the window, because a real receiver's shape wavers.
    private const double ShapeError = 0.02;

    // Bands that overlap fire together. On white noise the scan fires as if this share of them were independent.
    private const double IndependentShare = 0.6;

    // A wider band leaves too little of the passband to tell the gain from.
    private const double MaxShare = 0.7;

    private readonly double[] _thresholds = new double[int.Log2(plan.Bins)];
    private readonly float[] _sums = new float[plan.Bins + 1];

    // The bands of each width from 2, one width after another.
    private readonly float[] _bands = new float[2 * plan.Bins];
    private int _widths;

    /// <summary>The variance that the floor's own error adds to the ratio of a band.</summary>
    public static double FloorVariance(double bandVariance, double floorWindows) =>
        (bandVariance / floorWindows) + (ShapeError * ShapeError);

    /// <summary>
    /// Sets the thresholds so that noise passes any of them with the probability given, each width having an equal share.
    /// A band's power over that of the rest of the passband follows an F law, whatever the gain.
    /// </summary>
    /// <param name="passbandBins">The bins that hold noise.</param>
    /// <param name="floorWindows">The windows that the floor is the mean of.</param>
    public void Prepare(double passbandBins, double floorWindows)
    {
        _widths = Math.Clamp(1 + (int)Math.Floor(Math.Log2(MaxShare * passbandBins)), 1, _thresholds.Length);
        for (int level = 0; level < _widths; level++)
        {
            int width = 1 << level;
            double bands = IndependentShare * passbandBins / Math.Max(1, width / 2), rest = Math.Max(0.5, passbandBins - width);
            double z = PowerRatioLaw.NormalQuantile(probability / _widths / Math.Max(1, bands));
            double variance = plan.Variance(width) / antennas, restVariance = plan.Variance(rest) / antennas;
            double overRest =
                PowerRatioLaw.Quantile(z, variance, restVariance + FloorVariance(variance + restVariance, floorWindows));
            _thresholds[level] = (width + rest) / (width + (rest / overRest));
        }
    }

    /// <param name="ratio">The mean over the antennas of the window over the floor, each divided by its own gain.</param>
    public Band Find(ReadOnlySpan<float> ratio)
    {
        ratio.CopyTo(_sums);
        ReadOnlySpan<float> bestBands = ratio;
        var best = new Band(0, 1, Peaks.Highest(ratio), _thresholds[0]);
        for (int level = 1, count = ratio.Length, used = 0; level < _widths; level++, used += count, count /= 2)
        {
            // The sums are of half the width and do not overlap. Each with the next is a band, and every other band is kept.
            Span<float> bands = _bands.AsSpan(used, count);
            _sums[count] = _sums[0];
            Spectra.AddNeighbours(_sums, bands);
            Spectra.KeepEvens(bands, _sums.AsSpan(0, count / 2));
            var band = new Band(0, 1 << level, Peaks.Highest(bands) / (1 << level), _thresholds[level]);
            if (band.Score > best.Score)
            {
                best = band;
                bestBands = bands;
            }
        }

        return best with { First = Peaks.IndexOfHighest(bestBands) * Math.Max(1, best.Bins / 2) };
    }
}
