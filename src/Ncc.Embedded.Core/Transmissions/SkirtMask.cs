namespace Ncc.Embedded.Core.Transmissions;

/// <summary>
/// What each bin holds without a transmitter of its own: noise, and the skirts of stronger signals. Leakage, key clicks and
/// sidelobes are measured and not modelled, by two things that they have and a neighbour has not. They only fall away from
/// their signal, or else they lie alike on both its sides.
/// </summary>
internal sealed class SkirtMask(int bins)
{
    // A bin scatters by 2 dB, so the lowest so far lies up to 6 dB under the skirt. A mirror image is off by half that.
    private const double FallingMargin = 4;
    private const double MirrorMargin = 2;

    // A skirt this far under the noise moves no threshold.
    private const double Negligible = 0.02;

    private readonly float[] _levels = new float[bins];

    // Three turns of the circle, so that a band may start and end outside it.
    private readonly double[] _sums = new double[(3 * bins) + 1];
    private bool _hasSums;

    /// <summary>In units of the noise.</summary>
    public ReadOnlySpan<float> Levels => _levels;

    public void Clear()
    {
        Array.Fill(_levels, 1);
        _hasSums = false;
    }

    /// <summary>Adds the skirts of a signal, and keeps <paramref name="rest"/> the ratio to the mask.</summary>
    public void Add(ReadOnlySpan<float> ratio, BinRange core, Span<float> rest)
    {
        for (int at = 0; !_hasSums && at < 3 * bins; at++)
        {
            _sums[at + 1] = _sums[at] + ratio[at & (bins - 1)] - 1;
        }

        _hasSums = true;
        double level = core.MeanOf(ratio) - 1, below = level, above = level;
        for (int distance = 1; 2 * distance <= bins - core.Count + 1; distance++)
        {
            // Rectangular keying has the highest sidelobes, at 0.3 (w / 2f)² of its main lobe's mean, f from its middle.
            double nearness = core.Count / (core.Count + (2.0 * distance)), bound = 0.5 * level * nearness * nearness;
            (int low, int high, int span) = (core.Low - distance, core.High - 1 + distance, (distance + 1) / 2);
            (below, above) = (Math.Min(below, Excess(low, span)), Math.Min(above, Excess(high - span + 1, span)));
            if (Math.Max(bound, Math.Max(below, above)) < Negligible)
            {
                break;
            }

            (double mirrorBelow, double mirrorAbove) = (Excess(high - (span / 2), span | 1), Excess(low - (span / 2), span | 1));
            Raise(low, Math.Max(Math.Min(level, FallingMargin * below), Math.Min(bound, MirrorMargin * mirrorBelow)), rest);
            Raise(high, Math.Max(Math.Min(level, FallingMargin * above), Math.Min(bound, MirrorMargin * mirrorAbove)), rest);
        }
    }

    private double Excess(int first, int count) => (_sums[bins + first + count] - _sums[bins + first]) / count;

    private void Raise(int bin, double excess, Span<float> rest)
    {
        bin &= bins - 1;
        if (1 + excess > _levels[bin])
        {
            rest[bin] *= (float)(_levels[bin] / (1 + excess));
            _levels[bin] = (float)(1 + excess);
        }
    }
}
