using System.Numerics;
using MathNet.Numerics;

namespace Ncc.Embedded.Core.Backgrounds;

/// <summary>Remembers each antenna's DC. DC drifts and does not jump, so a jump is a carrier on the tuned frequency.</summary>
internal sealed class DcWatch(int antennas, double z)
{
    // DC is followed with this lag, and only once these many windows have had no jump, so that no signal can drag it.
    private const int MemoryWindows = 8;

    // 2 dB over the noise's RMS. After a strong burst a real receiver's DC blocker leaves the mean about that far off.
    private const double MinJump = 1.26;

    // A mean that falls to this share of itself and stays there was a carrier that has ended.
    private const double Fallen = 0.25;

    private readonly Complex[] _dc = new Complex[antennas], _last = new Complex[antennas];
    private readonly double[] _powers = new double[antennas], _jumps = new double[antennas];
    private bool _isKnown, _hasMoved;
    private int _calmWindows, _fallenWindows;

    /// <summary>The power of the carrier that the last window's jump stands for; 0 if there was none.</summary>
    public double Jump(int antenna) => _jumps[antenna];

    public void Forget() => _isKnown = false;

    /// <summary>1 or more if some antenna's mean has jumped from its DC, beyond the mean's own error.</summary>
    /// <param name="window">The window's means and powers.</param>
    /// <param name="noise">The power of each antenna's noise.</param>
    /// <param name="variance">The inverse of the independent frames in a window.</param>
    public double Score(BandMeasurement window, ReadOnlySpan<double> noise, double variance)
    {
        double score = 0, error = z * Math.Sqrt(variance / 2);
        _hasMoved = false;
        for (int antenna = 0; antenna < antennas; antenna++)
        {
            double jump = _isKnown ? (window.Mean(antenna) - _dc[antenna]).Magnitude : 0;
            double limit = Math.Sqrt(noise[antenna]) * (MinJump + error);
            bool isCarrier = jump >= limit && !(antennas > 1 && IsGainStep(window, antenna, error));
            _hasMoved |= jump >= limit;
            _jumps[antenna] = isCarrier ? jump * jump : 0;
            score = isCarrier ? Math.Max(score, jump / limit) : score;
        }

        return score;
    }

    /// <summary>Takes the window that was last scored.</summary>
    public void Follow(BandMeasurement window, ReadOnlySpan<double> noise, bool isIdle)
    {
        (bool hasJumped, bool hasFallen) = (false, true);
        for (int antenna = 0; antenna < antennas; antenna++)
        {
            Complex mean = window.Mean(antenna);
            bool isStill = (mean - _last[antenna]).MagnitudeSquared() < noise[antenna];
            hasJumped |= _jumps[antenna] > 0;
            hasFallen &= _jumps[antenna] == 0 || (isStill && mean.Magnitude < Fallen * _dc[antenna].Magnitude);
            _last[antenna] = mean;
        }

        // Under a strong signal any move can pass for a gain step.
        _calmWindows = _hasMoved && !isIdle ? 0 : Math.Min(_calmWindows + 1, MemoryWindows);
        _fallenWindows = hasJumped && hasFallen ? _fallenWindows + 1 : 0;
        bool begins = (isIdle && !_isKnown) || _fallenWindows == MemoryWindows;
        for (int antenna = 0; antenna < antennas && (begins || isIdle || _calmWindows == MemoryWindows); antenna++)
        {
            // A jump that did not count was a gain step.
            Complex move = window.Mean(antenna) - _dc[antenna];
            double share =
                begins || (antennas > 1 && isIdle && move.MagnitudeSquared() > noise[antenna]) ? 1 : 1.0 / MemoryWindows;
            _dc[antenna] += share * move;
            _powers[antenna] = isIdle || begins ? double.Lerp(_powers[antenna], window.Power(antenna), share) : _powers[antenna];
        }

        _isKnown |= begins;
    }

    // An array's gain may step, and DC ahead of that gain steps with the noise. The step is known as well as the noise's RMS.
    private bool IsGainStep(BandMeasurement window, int antenna, double error)
    {
        Complex stepped = _dc[antenna] * Math.Sqrt(window.Power(antenna) / _powers[antenna]);
        double along = Math.Clamp((window.Mean(antenna) / stepped).Real, 1 - error, 1 + error);
        return (window.Mean(antenna) - (along * stepped)).Magnitude < Math.Sqrt(window.Power(antenna)) * (MinJump + error);
    }
}
