using Ncc.Embedded.Core.Backgrounds.Spurs;
using Ncc.Embedded.Core.Detection;
using Ncc.Embedded.Core.Thresholds;

namespace Ncc.Embedded.Core.Backgrounds;

/// <summary>What stands out from a background: 1 or more is a signal.</summary>
internal readonly record struct Evidence(Reason Reason, double Score)
{
    public bool Fires => Score >= 1;

    public Evidence Or(Reason reason, double score) => Fires ? this : new Evidence(reason, score);
}

/// <summary>
/// A memory of the receiver's noise: each antenna's level, spectrum, DC and spurs. For each window, call
/// <see cref="TryMeasure"/>, <see cref="Weigh"/> and <see cref="Follow"/>. docs/background.md has the method.
/// </summary>
internal sealed class Background
{
    // The evidence other than the scan is so rare in noise that it needs no share of the false-alarm rate worth counting.
    private const double PlainShare = 0.002;
    private const double MaxPlainProbability = 1e-6;

    // Impulses count for a tenth of their power, so that only one which outweighs ten windows of noise is a signal.
    private const double ImpulseWeight = 0.1;

    // A window is impulsive if less than this share of its power lasts. Gaussian noise gives 1 ± 0.8 / √K.
    private const double ImpulsiveShare = 0.75;

    // Impulses widen the scan's scatter by no more than this factor.
    private const double MaxImpulseScatter = 2;

    private readonly int _antennas;
    private readonly long _forgetWindows;
    private readonly bool _isCalibrated;
    private readonly SegmentPlan _plan;
    private readonly BandMemory _memory;
    private readonly LevelWatch[] _levels;
    private readonly DcWatch _dc;
    private readonly SpurSet _spurs;
    private readonly SpurSurvey _survey;
    private readonly AmplitudeProfile _profile;
    private readonly CoherenceTest _coherence;
    private readonly AntennaComparison? _comparison;
    private readonly BandView _view;
    private readonly double[] _noise, _pauses, _rises;
    private bool _followsOn;
    private double _dcScore;
    private long _busyWindows;

    /// <param name="settings">The sizes, the calibration and the whole false-alarm probability.</param>
    /// <param name="scanProbability">The part of that probability that the scan of bands may spend.</param>
    /// <param name="forgetWindows">After standing out for this many windows running, the band is learned anew.</param>
    public Background(DetectorSettings settings, double scanProbability, long forgetWindows = long.MaxValue)
    {
        (int antennas, int frames) = (settings.Antennas, settings.WindowFrames);
        double rare = Math.Min(MaxPlainProbability, PlainShare * settings.FalseAlarmProbability) / antennas;
        double z = PowerRatioLaw.NormalQuantile(rare);
        (_antennas, _forgetWindows, _isCalibrated, _plan) =
            (antennas, forgetWindows, settings.Calibration is not null, new(frames));
        CalibratedNoise? calibration = settings.Calibration is null ? null : new(settings.Calibration, _plan.Bins);
        Window = new BandMeasurement(antennas, frames, _plan);
        _memory = new BandMemory(_plan, antennas, scanProbability, calibration);
        _levels = new LevelWatch[antennas];
        for (int antenna = 0; antenna < antennas; antenna++)
        {
            double calibrated = calibration?.Power(antenna) ?? double.PositiveInfinity;
            _levels[antenna] = new LevelWatch(antennas == 1, frames, z, calibrated, calibration?.IsSteady ?? true);
        }

        (_dc, _profile, _coherence) = (new(antennas, z), new(antennas, frames, rare), new(_plan, calibration, z));
        _spurs = new SpurSet(antennas, frames, Window.SpurBlockFrames);
        _survey = new SpurSurvey(_spurs, antennas, _plan.Bins, calibration);
        _comparison = antennas > 1 ? new AntennaComparison(antennas) : null;
        _view = new BandView(_plan, _memory, _levels, _spurs);
        Warnings = new BackgroundWarnings(settings);
        (_noise, _pauses, _rises) = (new double[antennas], new double[antennas], new double[antennas]);
        Array.Fill(_noise, double.PositiveInfinity);
    }

    /// <summary>The window that was last measured.</summary>
    public BandMeasurement Window { get; set; }

    public IBandView View => _view;

    public BackgroundWarnings Warnings { get; }

    // The inverse of the independent frames in a window.
    private double PowerVariance => 1 / (_memory.FilledShare * Window.Frames);

    /// <summary>The next window does not follow on from the last.</summary>
    public void Restart()
    {
        _survey.Restart();
        _followsOn = false;
    }

    /// <summary>False if the window has no spectrum, so that nothing can be told of it.</summary>
    public bool TryMeasure(ReadOnlySpan<float> window, bool mayLearn) => Window.TryMeasure(window, Survey(window, mayLearn));

    /// <summary>Another place for a window's measurement, to be made <see cref="Window"/> in its turn.</summary>
    public BandMeasurement NewMeasurement() => new(_antennas, Window.Frames, _plan);

    /// <summary>Looks for spurs in the next window, and gives the frequencies that it must be measured with.</summary>
    public ReadOnlySpan<double> Survey(ReadOnlySpan<float> window, bool mayLearn)
    {
        if (mayLearn)
        {
            for (int spur = _survey.Feed(window, _memory.HasLearned, _noise); spur < _spurs.Count; spur++)
            {
                _memory.Remove(_plan.BinOf(_spurs.Cycles[spur]));
            }
        }
        else
        {
            _survey.Restart();
        }

        return _spurs.Cycles;
    }

    /// <summary>The first evidence that fires in the window that was measured.</summary>
    /// <param name="window">The samples as they came.</param>
    /// <param name="isKnownBusy">A detector has fired, so the evidence that teaches the background nothing is skipped.</param>
    public Evidence Weigh(ReadOnlySpan<float> window, bool isKnownBusy)
    {
        ReadOnlySpan<float> cleaned = Window.Cleaned(window);
        _dcScore = _dc.Score(Window, _noise, PowerVariance);
        (double rise, double pause) = (0, 0);
        for (int antenna = 0; antenna < _antennas; antenna++)
        {
            double power = Window.Power(antenna) + AddBack(antenna), loud = Math.Max(power, Finite(_noise[antenna]));
            _rises[antenna] = Rise(cleaned, antenna, power);
            _pauses[antenna] = _profile.Pause(cleaned, Window.Dc, antenna, loud, isFirst: !_followsOn);
            rise = Math.Max(rise, _rises[antenna]);
            pause = Math.Max(pause, AmplitudeProfile.PauseDepth * power / _pauses[antenna]);
        }

        _followsOn = true;
        _memory.Compare(Window);
        double band = _memory.OverFloor.Score;
        if (band is >= 1 and < MaxImpulseScatter && !isKnownBusy && LastingShare(cleaned) is < ImpulsiveShare and double lasting)
        {
            // Two impulses close together ripple the spectrum. The lasting share of the frames is what averages that out.
            band *= Math.Max(1 / MaxImpulseScatter, Math.Sqrt(lasting));
        }

        Evidence evidence = new Evidence(Reason.Dc, _dcScore).Or(Reason.Band, band).Or(Reason.Level, rise)
            .Or(Reason.Shape, _memory.OverShape.Score).Or(Reason.Gap, pause);
        if (isKnownBusy || evidence.Fires)
        {
            return evidence;
        }

        // One impulse that the antennas share is coherent in every bin.
        double coherence = _coherence.Score(Window);
        evidence = new Evidence(Reason.Coherence, coherence >= 1 && LastingShare(cleaned) < ImpulsiveShare ? 0 : coherence);
        for (int antenna = 0; antenna < _antennas && !evidence.Fires; antenna++)
        {
            // Noise that toggles between two codes has one amplitude too.
            double steadiness = Steadiness(window, antenna);
            evidence = new Evidence(Reason.Envelope, steadiness < 1 || Coarseness(window, antenna) > 1 ? 0 : steadiness);
        }

        return evidence;
    }

    /// <summary>The converter's step over the RMS of I or Q.</summary>
    public double Coarseness(ReadOnlySpan<float> window, int antenna) =>
        _profile.Step(window, antenna) / Math.Sqrt(Window.Power(antenna) / 2);

    /// <summary>1 or more if the amplitude is steadier than Gaussian noise's can be.</summary>
    public double Steadiness(ReadOnlySpan<float> window, int antenna) =>
        _profile.Steadiness(Window.Cleaned(window), Window.Dc, antenna);

    /// <summary>Takes the window that was weighed, now that all the evidence is in.</summary>
    public void Follow(bool isIdle, bool mayLearn)
    {
        _memory.Settle(Window, isIdle);
        _view.Show(Window);
        if (!mayLearn)
        {
            return;
        }

        (bool isRaised, bool wasHidden) = (false, false);
        for (int antenna = 0; antenna < _antennas; antenna++)
        {
            LevelWatch level = _levels[antenna];
            isRaised |= _rises[antenna] >= 1 && _memory.Noise[antenna] > level.Ceiling;
            wasHidden |= level.Follow(Window.Power(antenna), _memory.Noise[antenna], PowerVariance, _pauses[antenna]);
            _noise[antenna] = level.Noise;
        }

        Compare(isIdle);
        _dc.Follow(Window, _noise, isIdle);
        FollowSpurs(isIdle, isRaised);
        bool floorsHold = _memory.Follow(Window, isIdle, isRaised);
        Warnings.Add(isIdle, isRaised || _dcScore >= 1, _spurs.Count > 0 && !_isCalibrated);
        _busyWindows = isIdle ? 0 : _busyWindows + 1;
        Reconsider(wasHidden, floorsHold);
    }

    private static double Finite(double value) => double.IsFinite(value) ? value : 0;

    // What the mean and the spurs' fits took beyond the receiver's own is a signal, and belongs in the spectrum.
    private double AddBack(int antenna)
    {
        Span<float> spectrum = Window.Spectrum(antenna);
        double added = _dc.Jump(antenna);
        spectrum[_plan.BinOf(0)] += (float)(added * _plan.Bins);
        for (int spur = 0; spur < _spurs.Count; spur++)
        {
            double noise = Math.Min(_noise[antenna], Window.Power(antenna));
            double excess = _spurs.Excess(spur, antenna, Window.SpurPowers[(spur * _antennas) + antenna], noise);
            spectrum[_plan.BinOf(_spurs.Cycles[spur])] += (float)(excess * _plan.Bins);
            added += excess;
        }

        return added;
    }

    private double LastingShare(ReadOnlySpan<float> cleaned)
    {
        double sum = 0;
        for (int antenna = 0; antenna < _antennas; antenna++)
        {
            sum += _profile.LastingShare(cleaned, Window.Dc, antenna);
        }

        return sum / _antennas;
    }

    private double Rise(ReadOnlySpan<float> cleaned, int antenna, double power)
    {
        double rise = power / _levels[antenna].Limit(PowerVariance);
        return rise is >= 1 and < 1 / ImpulseWeight ? rise * _profile.LastingShare(cleaned, Window.Dc, antenna) : rise;
    }

    private void FollowSpurs(bool isIdle, bool isRaised)
    {
        for (int spur = _spurs.Count - 1; spur >= 0 && !isRaised; spur--)
        {
            if (isIdle || _memory.IsClearAround(Window, _plan.BinOf(_spurs.Cycles[spur])))
            {
                ReadOnlySpan<double> fitted = Window.SpurPowers.Slice(spur * _antennas, _antennas);
                _spurs.Follow(spur, Window.SpurTurns[spur], fitted, _memory.Noise, isIdle);
            }
        }
    }

    private void Compare(bool isIdle)
    {
        if (!isIdle && _comparison is not null)
        {
            Band band = _memory.OverFloor.Score >= 1 ? _memory.OverFloor : _memory.OverShape;
            _comparison.Add(Window, _view, band.Score >= 1 ? band : band with { First = 0, Bins = _plan.Bins }, Warnings);
        }
    }

    // If the noise turns out lower than it was thought, a transmitter hid it, and hid its spurs.
    private void Reconsider(bool wasHidden, bool floorsHold)
    {
        bool forgets = _busyWindows >= _forgetWindows;
        if (wasHidden && !_isCalibrated)
        {
            _spurs.Truncate(0);
        }

        if (forgets || wasHidden || !floorsHold)
        {
            _survey.Reopen();
            _memory.Forget();
            _dc.Forget();
        }

        for (int antenna = 0; antenna < _antennas && forgets; antenna++)
        {
            _levels[antenna].Forget();
            (_noise[antenna], _busyWindows) = (double.PositiveInfinity, 0);
        }
    }
}
