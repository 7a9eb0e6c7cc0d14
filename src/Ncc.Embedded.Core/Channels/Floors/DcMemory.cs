using System.Numerics;
using MathNet.Numerics;

namespace Ncc.Embedded.Core.Channels.Floors;

/// <summary>One antenna's DC, for a channel that holds it. DC drifts; a mean that jumps is a carrier at 0 Hz.</summary>
internal sealed class DcMemory
{
    // A mean that has been steady for this many windows is the receiver's.
    private const int SettlingWindows = 4;

    // A change of gain counts as a step from this many standard errors, since a large DC would magnify those errors.
    private const double StepDeviates = 5;

    // A mean that falls by 10 dB held a carrier.
    private const double Fall = 0.1;

    private Complex _dc, _drift, _last, _onset;
    private double _gain;
    private int _steadyWindows = -1;

    public void Forget() => _steadyWindows = -1;

    /// <summary>The power of the jump from the remembered DC, over the noise. From 1 up it is a carrier.</summary>
    /// <param name="mean">The window's.</param>
    /// <param name="noise">The channel's noise power, in the same units.</param>
    /// <param name="antenna">Its gain.</param>
    /// <param name="mayLearn">False if the window must leave no memory.</param>
    public double Jump(Complex mean, double noise, AntennaFloor antenna, bool mayLearn)
    {
        double gain = antenna.Gain, error = StepDeviates * Math.Sqrt(antenna.GainVariance / 2);
        if (_steadyWindows < 0)
        {
            (_dc, _last, _drift, _onset, _gain) = (mean, mean, 0, 0, gain);
        }

        // DC may lie ahead of the gain or behind it, so a step may take it anywhere that far.
        double step = Math.Abs(Math.Sqrt(gain / _gain) - 1);
        double allowed = step > error && _onset == 0 ? _dc.Magnitude * (step + error) : 0;
        double moved = Math.Max(0, (mean - _dc - _drift).Magnitude - allowed), jump = moved * moved / noise;
        if (mayLearn)
        {
            Follow(mean, noise, hasJumped: jump >= 1, hasStepped: allowed > 0);
            _gain = gain;
        }

        return jump;
    }

    private void Follow(Complex mean, double noise, bool hasJumped, bool hasStepped)
    {
        // The DC may have drifted under a long carrier, whose end is then known by undoing the step that began it.
        bool hasEnded = (_onset != 0 && (mean - _last + _onset).MagnitudeSquared() < noise / 4)
            || mean.MagnitudeSquared() < Fall * _dc.MagnitudeSquared();
        bool isSettling = _steadyWindows < SettlingWindows;
        if (!hasJumped && !hasStepped && _onset == 0)
        {
            _drift += AntennaFloor.TrendWeight * (mean - _last - _drift);
        }

        if (!hasJumped || isSettling || hasEnded)
        {
            (_dc, _onset) = (mean, 0);
            _steadyWindows = hasJumped && isSettling ? 0 : Math.Min(SettlingWindows, _steadyWindows + 1);
        }
        else if (_onset == 0)
        {
            _onset = mean - _last;
        }

        _last = mean;
    }
}
