using System.Numerics;
using Ncc.Embedded.Core.Backgrounds.Measuring;

namespace Ncc.Embedded.Core.Backgrounds.Noise;

/// <summary>How the mean of a block of windows lies to the floor in one cell.</summary>
internal enum Trend : byte
{
    /// <summary>They agree.</summary>
    Steady,

    /// <summary>They differ, but by no more than the noise may drift.</summary>
    Drifting,

    /// <summary>The block is higher: a signal, even if it is too weak to show in every window.</summary>
    Higher,

    /// <summary>The block is lower: the floor held a signal, which has ended.</summary>
    Lower,
}

/// <summary>
/// Holds a block's PSD against a floor, over 3, 9, 27 and more cells. The logarithm of their ratio is nearly normal.
/// </summary>
internal sealed class TrendGate(SegmentPlan plan)
{
    /// <summary>
    /// A difference of 0.4 dB is drift. One window cannot hear it even over half of the band, at the usual size.
    /// </summary>
    public const double Tolerance = 1.1;

    /// <summary>Noise passes this in one band of 30,000, and then only misses a block.</summary>
    public const double Deviate = 4;

    // A cell that is lower starts again and loses what it knew, and a logarithm's lower tail is the longer one.
    private const double LowerDeviate = 6;

    private readonly float[] _logs = new float[plan.Cells], _shares = new float[plan.Cells];
    private readonly float[] _logSums = new float[plan.Cells + 1], _shareSums = new float[plan.Cells + 1];

    /// <param name="block">On the floor's scale.</param>
    /// <param name="blockWindows">The windows in each of its cells.</param>
    /// <param name="floor">What it is held against.</param>
    /// <param name="floorWindows">The windows in each of those cells.</param>
    /// <param name="trends">Takes the result.</param>
    /// <returns>Whether any cell is not steady.</returns>
    public bool Compare(
        ReadOnlySpan<float> block, ReadOnlySpan<float> blockWindows, ReadOnlySpan<float> floor, ReadOnlySpan<float> floorWindows,
        Span<Trend> trends)
    {
        Vector<float> loading = new(NoiseSettings.Loading), one = Vector<float>.One;
        for (int cell = 0; cell < block.Length; cell += Vector<float>.Count)
        {
            Vector<float> above = one / Vector.MaxNative(one, new Vector<float>(blockWindows[cell..]));
            Vector<float> below = one / Vector.MaxNative(one, new Vector<float>(floorWindows[cell..]));
            Vector<float> ratio = (new Vector<float>(block[cell..]) + loading) / (new Vector<float>(floor[cell..]) + loading);

            // The logarithm of a mean power is too low by half its variance.
            (Vector.Log(ratio) + ((above - below) * (float)(plan.Variance(1) / 2))).CopyTo(_logs, cell);
            (above + below).CopyTo(_shares, cell);
        }

        trends.Clear();
        Accumulate(_shares, _shareSums);
        Accumulate(_logs, _logSums);
        bool isAny = false;
        for (int width = 3; 2 * width <= block.Length; width *= 3)
        {
            if (Mark(width, trends))
            {
                // What is marked does not count in the wider bands, or one strong cell would mark them all.
                isAny = true;
                Accumulate(_logs, _logSums);
            }
        }

        return isAny;
    }

    private static void Accumulate(ReadOnlySpan<float> values, Span<float> sums)
    {
        double sum = 0;
        for (int cell = 0; cell < values.Length; cell++)
        {
            sums[cell + 1] = (float)(sum += values[cell]);
        }
    }

    private bool Mark(int width, Span<Trend> trends)
    {
        (double variance, double drift) = (plan.Variance(width) * width, Math.Log(Tolerance) * width);
        bool isAny = false;
        for (int next = 0, step = width / 3; next < trends.Length - width + step; next += step)
        {
            int first = Math.Min(next, trends.Length - width);
            double sum = _logSums[first + width] - _logSums[first];
            double squared = variance * (_shareSums[first + width] - _shareSums[first]);
            if (sum * sum <= Deviate * Deviate * squared)
            {
                continue;
            }

            double error = Math.Sqrt(squared);
            Trend trend = sum - drift > Deviate * error ? Trend.Higher
                : sum + drift < -LowerDeviate * error ? Trend.Lower
                : Trend.Drifting;
            for (int cell = first; cell < first + width; cell++)
            {
                if (trends[cell] < Trend.Higher)
                {
                    (trends[cell], _logs[cell], isAny) = (trend, trend == Trend.Drifting ? _logs[cell] : 0, true);
                }
            }
        }

        return isAny;
    }
}
