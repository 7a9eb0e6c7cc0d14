using Ncc.Embedded.Core.Backgrounds;
using Ncc.Embedded.Core.Channels.Bank;

namespace Ncc.Embedded.Core.Channels.Floors;

/// <summary>
/// The most that one antenna's noise can be in any bin. A wide signal can have the spectrum of a receiver's noise, but its
/// pauses or its steady envelope bound the noise's power, and noise cannot crowd that power into a small part of the band.
/// </summary>
internal sealed class NoiseCeiling(BankLayout layout)
{
    // A receiver that limits on a strong narrow signal has less ripple than noise. So an envelope speaks only of a floor that
    // could be the steady signal itself: one with this share of the window's power.
    private const double SteadyShare = 0.01;

    // The floor's level comes from most of the band, so it needs no margin for chance.
    private readonly LevelWatch _level =
        new(layout.Antennas == 1, layout.Taper.Frames, z: 0, calibrated: double.PositiveInfinity, isSteady: true);

    private NoiseBound _last = NoiseBound.None;

    public void Forget() => _level.Forget();

    /// <param name="bound">The next window's.</param>
    /// <param name="floor">The level that the window before seemed to have, or infinity.</param>
    /// <param name="mayLearn">False if the window must leave no memory.</param>
    public void Follow(NoiseBound bound, double floor, bool mayLearn)
    {
        _last = mayLearn ? bound : NoiseBound.None;
        if (mayLearn)
        {
            _level.Follow(floor, floor, variance: 0, bound.Pause);
        }
    }

    /// <summary>The ceiling for a floor of this level, in the samples' own units, or infinity.</summary>
    public double Over(double floor)
    {
        double ripple = floor > SteadyShare * _last.Power ? _last.Ripple : double.PositiveInfinity;
        return Math.Min(_level.Ceiling, ripple) / AmplitudeProfile.MinFilledShare;
    }
}
