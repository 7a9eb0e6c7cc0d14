using Ncc.Embedded.Core.Kernels;

namespace Ncc.Embedded.Core.Sensing;

/// <summary>The health of one window.</summary>
/// <param name="Fault">The window cannot be judged at all.</param>
/// <param name="Doubt">A detection stands, but silence does not prove the channel idle.</param>
/// <param name="Clipped">At least one value is at the rail.</param>
internal readonly record struct Health(FaultCause Fault, FaultCause Doubt, bool Clipped);

/// <summary>What a window shows by itself, and what is needed to find out whether it repeats an earlier one.</summary>
internal readonly record struct MeasuredHealth(Health Health, ulong? Fingerprint = null);

/// <summary>Finds windows whose samples cannot be what the antennas received.</summary>
internal sealed class HealthCheck(int antennas, int windowFrames, float clipLevel)
{
    private readonly ChannelExtremes _extremes = new(antennas);
    private readonly ClipCheck _clip = new(antennas, windowFrames, clipLevel);
    private readonly FreezeCheck _freeze = new(antennas, windowFrames);
    private readonly ZeroFillCheck _zeroFill = new(antennas, windowFrames);
    private readonly QuadratureCheck _quadrature = new(antennas);
    private readonly RepeatCheck _repeat = new(antennas);
    private readonly int _channels = 2 * antennas;

    /// <summary>Takes each window of a stream once, in order, and whether its source says that it clipped.</summary>
    public Health Check(ReadOnlySpan<float> window, bool isOverdriven = false) => Conclude(Measure(window, isOverdriven));

    /// <summary>Takes each window's measurement once, in order. Another instance may have made it.</summary>
    public Health Conclude(MeasuredHealth measured)
    {
        // Only a doubt, since a tone with no noise repeats too.
        Health health = measured.Health;
        bool repeats = health.Fault == FaultCause.None && _repeat.Finds(measured.Fingerprint);
        bool hasPlainerDoubt = health.Doubt is FaultCause.Clipped or FaultCause.StuckChannel;
        return repeats && !hasPlainerDoubt ? health with { Doubt = FaultCause.Repeating } : health;
    }

    /// <summary>The part of the check that needs no past.</summary>
    public MeasuredHealth Measure(ReadOnlySpan<float> window, bool isOverdriven)
    {
        if (!_extremes.Measure(window))
        {
            return Faulted(FaultCause.NonFinite);
        }

        // A source does not say how much has clipped, so the worst is assumed.
        Clipping clipping = isOverdriven ? Clipping.Heavy : Clipping.None;
        for (int channel = 0; channel < _channels; channel++)
        {
            float lowest = _extremes.Lowest[channel];
            float highest = _extremes.Highest[channel];
            if (lowest == highest)
            {
                return Faulted(lowest == 0 ? FaultCause.DeadChannel : FaultCause.StuckChannel);
            }

            if (clipping != Clipping.Heavy && _clip.Check(window, channel, lowest, highest) is not Clipping.None and var found)
            {
                clipping = found;
            }
        }

        FaultCause doubt = FaultCause.None;
        for (int iChannel = 0; iChannel < _channels; iChannel += 2)
        {
            ZeroFill zeroFill = _zeroFill.Check(window, iChannel);
            Quadrature quadrature = _quadrature.Check(window, iChannel);
            if (zeroFill == ZeroFill.Certain || quadrature == Quadrature.Identical)
            {
                return Faulted(zeroFill == ZeroFill.Certain ? FaultCause.StuckChannel : FaultCause.Undecidable);
            }

            doubt = zeroFill == ZeroFill.Possible ? FaultCause.StuckChannel
                : quadrature == Quadrature.Alike ? FaultCause.Undecidable
                : doubt;
        }

        doubt = clipping == Clipping.Heavy ? FaultCause.Clipped : _freeze.Finds(window) ? FaultCause.StuckChannel : doubt;
        return new(
            new Health(FaultCause.None, doubt, clipping != Clipping.None), _repeat.Fingerprint(window, _extremes.Highest[0]));
    }

    private static MeasuredHealth Faulted(FaultCause cause) => new(new Health(cause, FaultCause.None, false));
}
