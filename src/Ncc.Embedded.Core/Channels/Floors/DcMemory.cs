using System.Numerics;

namespace Ncc.Embedded.Core.Channels.Floors;

/// <summary>One antenna's DC, for the channel that holds it. DC drifts; a mean that jumps is a carrier on the tuned frequency.</summary>
internal sealed class DcMemory
{
    // A mean that has been steady for this many windows is the receiver's.
    private const int SettlingWindows = 4;

    // DC may move by this share of itself from one window to the next.
    private const double Drift = 0.03;

    // A mean that falls by 10 dB held a carrier.
    private const double Fall = 0.1;

    private Complex _dc;
    private double _gain;
    private int _steadyWindows = -1;

    public void Forget() => _steadyWindows = -1;

    /// <summary>The power of the jump from the remembered DC over the noise, less what drift and a change of gain explain.</summary>
    /// <param name="mean">The window's.</param>
    /// <param name="noise">The channel's noise power, in the same units.</param>
    /// <param name="gain">The antenna's.</param>
    /// <param name="mayLearn">False if the window must leave no memory.</param>
    public double Jump(Complex mean, double noise, double gain, bool mayLearn)
    {
        double size = _dc.Magnitude, allowed = size * (Drift + Math.Abs(Math.Sqrt(gain / _gain) - 1));
        double moved = _steadyWindows < 0 ? 0 : Math.Max(0, (mean - _dc).Magnitude - allowed), jump = moved * moved / noise;
        bool heldCarrier = mean.Magnitude * mean.Magnitude < Fall * size * size;
        if (mayLearn && (jump < 1 || _steadyWindows < SettlingWindows || heldCarrier))
        {
            (_dc, _gain, _steadyWindows) = (mean, gain, jump < 1 ? Math.Min(SettlingWindows, _steadyWindows + 1) : 0);
        }

        return jump;
    }
}
