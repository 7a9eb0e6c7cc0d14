using Ncc.Embedded.Core.Backgrounds.Measuring;
using Ncc.Embedded.Core.Calibrations;

namespace Ncc.Embedded.Core.Backgrounds.Spurs;

/// <summary>
/// Decides which tones are the receiver's own. A spur is steady and pure, has never been seen to be absent, and is weaker than
/// the noise or was there during the calibration. So a tone that comes later is a transmitter, unless a signal had covered it.
/// </summary>
/// <remarks>The survey goes in rounds: at the start, when the band gets quieter than ever, when a spur is missed, and now and
/// then while it is busy.</remarks>
internal sealed class SpurSurvey
{
    // A round's list is drawn up after 2, 4, 8, 16 and 32 segments: soon for the strong spurs, and later for the weak ones.
    // It takes four to tell a steady tone from slow modulation, so an earlier list is only a draft.
    private const int DraftSegments = 2;
    private const int FirmSegments = 4;
    private const int RoundSegments = 32;

    // The busy segments between two rounds, so that the survey runs an eighth of the time at most.
    private const int RestSegments = 7 * RoundSegments;

    // 1 dB under the noise, so that a tone as strong as the noise is always a signal.
    private const double MaxLevel = 0.8;

    // Noise of power N leaves a tone's amplitude over n segments √(N / 2n) in doubt. It is four times that once in 30,000.
    private const double AmplitudeErrors = 4;

    // A spur may be this much stronger in amplitude than when it was weakest (3 dB).
    private const double Growth = 1.41;

    private readonly SpurSet _spurs;
    private readonly CalibratedNoise? _calibration;
    private readonly ToneFinder _finder;
    private readonly float[] _segment;
    private readonly double[] _powers, _noise, _lines;

    // For each bin: the most amplitude that a tone can have if it has always been there, and the noise's amplitude at that time.
    private readonly double[] _ceilings, _ceilingNoise;
    private readonly bool[] _isVouched;
    private int _filled, _firmSpurs;
    private long _restFrames;

    public SpurSurvey(SpurSet spurs, SegmentPlan plan, int antennas, CalibratedNoise? calibration)
    {
        (_spurs, _calibration, _finder) = (spurs, calibration, new ToneFinder(antennas, ToneCanceller.SurveyFrames(plan)));
        _segment = new float[2 * antennas * _finder.SegmentFrames];
        (_powers, _noise, _lines) = (new double[antennas], new double[antennas], new double[antennas]);
        (_ceilings, _ceilingNoise, _isVouched) = (new double[_finder.Bins], new double[_finder.Bins], new bool[_finder.Bins]);
        Array.Fill(_ceilings, double.PositiveInfinity);
        spurs.Ended = cycles => Mark(cycles - Lobe, cycles + Lobe, ceiling: 0, isVouched: false);
        spurs.Missed = Reopen;
    }

    private double Lobe => (double)ToneFinder.LobeCycles / _finder.SegmentFrames;

    /// <summary>The next window does not follow on from the last.</summary>
    public void Restart() => _filled = 0;

    /// <summary>Begins a round, because a signal has ended that may have covered spurs.</summary>
    public void Reopen()
    {
        // The draft of a round that was cut short serves until the next one.
        (_filled, _firmSpurs, _restFrames) = (0, _finder.Count < FirmSegments ? _firmSpurs : _spurs.Count, 0);
        _finder.Clear();
    }

    /// <summary>Any tone between these frequencies is to be taken for a spur.</summary>
    public void Forget(double lowCycles, double highCycles)
    {
        Mark(lowCycles, highCycles, double.PositiveInfinity, isVouched: true);
        Reopen();
    }

    /// <summary>Counts a window in which something stood out, which may be a spur that is not yet known.</summary>
    public void NoteBusy(int frames)
    {
        _restFrames += _finder.Count == RoundSegments ? frames : 0;
        if (_restFrames >= (long)RestSegments * _finder.SegmentFrames)
        {
            Reopen();
        }
    }

    /// <param name="window">The samples as they came.</param>
    /// <param name="noiseBounds">What each antenna's noise is known not to exceed.</param>
    public void Feed(ReadOnlySpan<float> window, ReadOnlySpan<double> noiseBounds)
    {
        while (!window.IsEmpty && _finder.Count < RoundSegments)
        {
            int taken = Math.Min(window.Length, _segment.Length - _filled);
            window[..taken].CopyTo(_segment.AsSpan(_filled));
            window = window[taken..];
            _filled = (_filled + taken) % _segment.Length;
            if (_filled == 0 && _finder.TryAdd(_segment) && int.IsPow2(_finder.Count))
            {
                DrawUpList(noiseBounds);
            }
        }
    }

    private void Mark(double lowCycles, double highCycles, double ceiling, bool isVouched)
    {
        for (int bin = (int)Math.Floor(lowCycles * _finder.Bins); bin <= highCycles * _finder.Bins; bin++)
        {
            (_ceilings[bin & (_finder.Bins - 1)], _isVouched[bin & (_finder.Bins - 1)]) = (ceiling, isVouched);
        }
    }

    private void DrawUpList(ReadOnlySpan<double> noiseBounds)
    {
        ReadOnlySpan<Tone> tones = _finder.Find();
        double unit = 0;
        for (int antenna = 0; antenna < _noise.Length; antenna++)
        {
            double scale = _finder.Scales[antenna], rest = scale;
            foreach (Tone tone in tones)
            {
                rest -= _finder.PowerOn(antenna, tone);
            }

            // Rounding and the fits' error leave about a hundredth of the power.
            (_noise[antenna], _lines[antenna]) = (Math.Min(Math.Max(rest, scale / 100), noiseBounds[antenna]), 0);
            unit += Math.Log(scale) / _noise.Length / 2;
        }

        unit = Math.Exp(unit);
        bool isDue = _finder.Count >= DraftSegments || _calibration is not null;
        _spurs.Truncate(isDue && _finder.Count <= FirmSegments ? _firmSpurs : int.MaxValue);
        for (int at = tones.Length - 1; at >= 0 && isDue; at--)
        {
            Consider(tones[at], unit);
        }

        LowerCeilings(unit);
    }

    // The weakest come first, so that a strong carrier does not keep the spurs beside it from being known.
    private void Consider(Tone tone, double unit)
    {
        bool isWeak = true;
        for (int antenna = 0; antenna < _noise.Length; antenna++)
        {
            _powers[antenna] = _finder.PowerOn(antenna, tone);
            isWeak &= (_lines[antenna] += _powers[antenna]) < MaxLevel * _noise[antenna];
        }

        // If the noise was lower when the ceiling was set, so was the gain.
        double gain = Math.Max(1, unit * Math.Sqrt(tone.Floor) / _ceilingNoise[tone.Bin]);
        bool wasNeverAbsent = !(unit * Math.Sqrt(_finder.Power(tone.Bin) - tone.Floor) > Growth * gain * _ceilings[tone.Bin]);
        bool isVouched =
            (wasNeverAbsent && _isVouched[tone.Bin]) || (_calibration?.Holds(tone.Cycles, tone.Power, tone.Floor) ?? false);
        if (!_spurs.TryRecapture(tone.Cycles, _powers) && (isVouched || (wasNeverAbsent && isWeak && _calibration is null)))
        {
            _spurs.TryAdd(tone.Cycles, _powers, _noise, isVouched);
        }
    }

    private void LowerCeilings(double unit)
    {
        double error = AmplitudeErrors / Math.Sqrt(2.0 * _finder.Count * _noise.Length);
        for (int bin = 0; bin < _ceilings.Length; bin++)
        {
            double power = _finder.Power(bin), noise = Math.Sqrt(_finder.Around(bin));
            double ceiling = unit * (Math.Sqrt(Math.Max(0, power - (noise * noise))) + (error * noise));
            (_ceilings[bin], _ceilingNoise[bin]) =
                ceiling < _ceilings[bin] ? (ceiling, unit * noise) : (_ceilings[bin], _ceilingNoise[bin]);
        }
    }
}
