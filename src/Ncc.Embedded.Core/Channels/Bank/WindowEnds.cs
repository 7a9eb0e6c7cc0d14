using System.Numerics;
using Ncc.Embedded.Core.Backgrounds;
using Ncc.Embedded.Core.Kernels;
using Ncc.Embedded.Core.Kernels.Fourier;
using Ncc.Embedded.Core.Thresholds;

namespace Ncc.Embedded.Core.Channels.Bank;

/// <summary>
/// Hears bursts in the two ends of a window, which the bank's taper fades out. A bin of the ends' short spectrum holds a burst
/// if it stands far over the whole window's spectrum there, and over what other channels can leak into it. It needs no floor.
/// </summary>
internal sealed class WindowEnds
{
    // The bank itself hears a 20 dB burst that reaches this far up its ramp.
    private const double RampCovered = 0.6;

    // Short segments have a taper too, so a second pair, this much shorter, hears nearer to the window's edge.
    private const int Shortening = 4, LeastFrames = 16;

    // The whole window is read this many short bins to either side, which is enough for a steady tone to be a tenth of the limit.
    private const int ReferenceBins = 2;

    // Leakage and its sources are each measured on two segments only. Their ratio is 100 times its mean once in about 10⁶.
    private const float LeakageMargin = 100;

    // From this many bins away leakage is 70 dB down, margin and all. Only a deep stopband shows it.
    private const int NearBins = 90;

    // Twice the largest image, for the noise that adds to it.
    private const float Image = 2 * ChannelSampler.LargestImage * ChannelSampler.LargestImage;

    private readonly BandSpectrum _whole;
    private readonly WelchSpectra _ends;
    private readonly int _antennas, _bins, _ratio;
    private readonly float _limit;
    private readonly float[] _leakage = new float[NearBins], _totals;

    /// <param name="whole">The bank's spectrum.</param>
    /// <param name="layout">The channels.</param>
    /// <param name="length">One of <see cref="Lengths"/>.</param>
    /// <param name="skippedFrames">Those at the start in which a filter is still filling.</param>
    /// <param name="probability">How often noise may seem a burst in one channel on one antenna.</param>
    public WindowEnds(BandSpectrum whole, BankLayout layout, int length, int skippedFrames, double probability)
    {
        Taper taper = layout.Taper;
        (_whole, _antennas, _bins, _ratio) = (whole, layout.Antennas, length, taper.Bins / length);
        int[] starts = [Math.Min(skippedFrames, taper.Frames - _bins), taper.Frames - _bins];
        _ends = new WelchSpectra(_antennas, taper.Frames, SegmentPlan.SineTaper(_bins), starts, KernelPaths.Best);
        _totals = new float[_antennas];
        double tries = Math.Max(1, layout.Channels.Max(channel => channel.Count) / _ratio);
        _limit = (float)PowerRatioLaw.Quantile(
            PowerRatioLaw.NormalQuantile(probability / tries), 1.0 / starts.Length, taper.Variance(2 * ReferenceBins * _ratio));

        // The sine taper's amplitude d bins from a tone is at most 1 / (4 d² − 1).
        for (int away = 1; away < NearBins; away++)
        {
            _leakage[away] = LeakageMargin / MathF.Pow((4 * away * away) - 1, 2);
        }
    }

    /// <summary>The segments' lengths that cover a taper's ramps.</summary>
    public static int[] Lengths(Taper taper)
    {
        int longest = (int)BitOperations.RoundUpToPowerOf2((uint)(RampCovered * taper.RampShare * taper.Frames));
        return longest < Shortening * LeastFrames ? [Math.Max(LeastFrames, longest)] : [longest, longest / Shortening];
    }

    /// <summary>Takes the window that the bank has just measured. Each reading keeps its loudest burst.</summary>
    public void Measure(ReadOnlySpan<float> window, ReadOnlySpan<float> dc, ReadOnlySpan<ChannelReading> readings)
    {
        _ends.Measure(window, dc);
        Array.Fill(_totals, float.NaN);
        foreach (ChannelReading reading in readings)
        {
            for (int antenna = 0; antenna < _antennas; antenna++)
            {
                Scan(reading, antenna);
            }
        }
    }

    // Short bins are counted as the long ones are, from the band's lower edge. The channel's own keep one bin from its edges.
    private void Scan(ChannelReading reading, int antenna)
    {
        ChannelBins channel = reading.Bins;
        int first = (Math.Max(channel.First, channel.Lowest + _ratio) + _ratio - 1) / _ratio;
        int last = Math.Min(channel.First + channel.Count - 1, channel.End - 1 - _ratio) / _ratio;
        ReadOnlySpan<float> ends = _ends.Power(antenna), cells = reading.Powers.AsSpan(antenna * channel.Cells, channel.Cells);
        float unit = (float)_whole.Unit(antenna), quietest = float.PositiveInfinity;
        foreach (float cell in cells)
        {
            quietest = float.MinNative(quietest, cell);
        }

        // Nearly every bin is ruled out by the quietest cell, which costs no sum.
        float least = _limit * quietest * unit, most = 0, excess = 0;
        for (int bin = first; bin <= last; bin++)
        {
            float power = At(ends, bin);
            if (power > least)
            {
                int reach = ReferenceBins * _ratio;
                float steady = _whole.Sum(antenna, (bin * _ratio) - reach, 2 * reach) / (2 * reach) * unit;
                float explained = (_limit * steady) + (Image * At(ends, -bin));
                explained += power > explained ? Leakage(antenna, bin, first, last) : 0;
                if (power > explained)
                {
                    (most, excess) = (Math.Max(most, power / explained), excess + (power / steady));
                }
            }
        }

        if (most > reading.Burst.Weight)
        {
            reading.Burst = (most, excess * _ratio / (channel.End - channel.Lowest));
        }
    }

    private float Leakage(int antenna, int bin, int first, int last)
    {
        ReadOnlySpan<float> ends = _ends.Power(antenna);
        if (float.IsNaN(_totals[antenna]))
        {
            _totals[antenna] = 0;
            foreach (float power in ends)
            {
                _totals[antenna] += power;
            }
        }

        float sum = _leakage[^1] * _totals[antenna];
        for (int away = 1; away < Math.Min(NearBins, _bins / 2); away++)
        {
            float below = bin - away < first ? At(ends, bin - away) : 0, above = bin + away > last ? At(ends, bin + away) : 0;
            sum += _leakage[away] * (below + above);
        }

        return sum;
    }

    // Welch's spectra begin at 0 Hz.
    private float At(ReadOnlySpan<float> ends, int bin) => ends[(bin + (_bins / 2)) & (_bins - 1)];
}
