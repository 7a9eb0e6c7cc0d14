using Ncc.Embedded.Core.Backgrounds.Measuring;
using Ncc.Embedded.Core.Thresholds;

namespace Ncc.Embedded.Core.Backgrounds.Noise;

/// <summary>Where a window's noise lies beside what the antenna usually has.</summary>
internal enum NoiseState
{
    /// <summary>Within a step of the usual level. The usual floor judges and learns.</summary>
    Usual,

    /// <summary>Over it by the step: a signal fills the band. Nothing is learned.</summary>
    Raised,

    /// <summary>Under it by the step. A second floor judges and learns, and the usual one waits.</summary>
    Low,

    /// <summary>A pause or a steady envelope has shown that the usual floor holds a signal. The second floor judges.</summary>
    Hidden,
}

/// <summary>The noise model of one antenna.</summary>
/// <remarks>
/// <b>Theory of operation.</b> The model is a CFAR reference: a window's PSD is divided by a floor, and whatever stands out is a
/// signal. A memory that learns only from idle windows locks up once it is too low, and one that follows every fall believes any
/// glitch. Three principles avoid both.
/// <list type="number">
/// <item>Cells freeze, not windows. Only where something stands out does the floor stop learning (<see
/// cref="TrendGate"/>).</item>
/// <item>The floor lies between two outlines. A morphological opening cuts out what no receiver's noise looks like
/// (<see cref="UpperOutline"/>), and what is no louder than before a fall is let in again (<see cref="LowerOutline"/>).</item>
/// <item>A fall never overwrites. A lower level gets a floor of its own, and the usual one waits for the level to return.</item>
/// </list>
/// <code>
///               over by the step                 under by the step
///     RAISED ◄──────────────────── USUAL ────────────────────────────► LOW
///            ────────────────────►  ▲ │  ◄──────────────────────────── │ ▲
///                  returns          │ │     returns, or has been low   │ │
///                                   │ │     for longer than usual      │ │ falls
///                    belief runs out│ │ a pause, or      returns in the│ │ again
///                                   │ ▼ a steady envelope  first minute▼ │
///                                  HIDDEN ◄────────────────────────────────
/// </code>
/// A dip may be the receiver's or a pause in a wide signal. In the first minute it is believed to be a pause, for fifty times as
/// long as it lasted. After that the usual level is established, and a dip is the receiver's. LOW ends with hysteresis, half a
/// step under the usual level.
/// </remarks>
internal sealed class AntennaNoise
{
    /// <summary>A level that has been heard only briefly is trusted for this many times as long.</summary>
    public const int Belief = 50;

    // A first dip may be a glitch, and is believed for only these many windows. A steady envelope shows in nearly every window.
    private const int GlitchWindows = 16;
    private const int EnvelopeWindows = 2;

    // A dip of 10 dB counts at once. A shallower one counts from the fourth in close succession, as a level may waver.
    private const double Deep = 10;
    private const int ShallowDips = 4;
    private const double DipLeak = 1.0 / 8;

    // A bound follows the pauses with this lag, and the second floor is made anew once it is off by this factor.
    private const double BoundWindows = 8;
    private const double BoundRange = 2;

    // Noise this far under its calibration means that the antenna is off. The loudest of several states is allowed twice that.
    private const double DeafShare = 0.1;

    private readonly NoiseSettings _settings;
    private readonly int _antenna;
    private readonly float[] _calibrated;
    private NoiseFloor _usual, _low;
    private bool _hasUsual, _hasLow, _lowWasHeard, _isLow, _isForgiven, _hasLearned, _mustLearn;
    private long _belief;
    private double _dips, _bound, _quietest, _calibratedPower;

    public AntennaNoise(NoiseSettings settings, int antenna, TrendGate gate, UpperOutline outline)
    {
        (_settings, _antenna) = (settings, antenna);
        (_usual, _low) = (new NoiseFloor(settings, gate, outline), new NoiseFloor(settings, gate, outline));
        _calibrated = settings.Calibration?.Shape(antenna, settings.Plan.Cells) ?? [];
        Floor = _usual;
        Floor.Start([], 1, isForgiven: false);
    }

    public NoiseState State { get; private set; }

    /// <summary>The floor that judges the window.</summary>
    public NoiseFloor Floor { get; private set; }

    /// <summary>The power of the noise that the window is judged against.</summary>
    public double Gain { get; private set; }

    /// <summary>The power of the window's noise, as far as it shows.</summary>
    public double Noise => IsRaised ? Gain : Floor.Noise;

    public double UsualLevel => _usual.Level.Usual;

    /// <summary>The whole band is over the floor that judges it by the step.</summary>
    public bool IsRaised { get; private set; }

    /// <summary>What hides the noise has a steady envelope, and has not paused.</summary>
    public bool IsSteady { get; private set; }

    /// <summary>The window is far quieter than any before it, so a signal has ended that may have covered spurs.</summary>
    public bool IsQuietest { get; private set; }

    /// <summary>The first level was heard too briefly to be trusted any longer, and a higher one has taken its place.</summary>
    public bool HasStartedAgain { get; private set; }

    public bool IsDeaf => Floor.Noise < _calibratedPower * (_settings.HasLoudest ? DeafShare * DeafShare : DeafShare);

    /// <summary>How far the noise is under a level that is established and steady; otherwise 1.</summary>
    public double Fall => (IsEstablished || _calibratedPower > 0) && !_settings.HasLoudest ? _usual.Level.First / Floor.Noise : 1;

    private bool IsEstablished => _usual.Level.Held >= (_calibrated.Length > 0 ? 1 : _settings.MinuteWindows);

    /// <summary>Chooses the floor and the gain for a window. Unless it may be learned from, it leaves no memory.</summary>
    public void Compare(Measurement window, bool mayLearn)
    {
        Psd psd = window.Psd(_antenna);
        ref readonly Amplitude amplitude = ref window[_antenna];
        _hasLearned = IsQuietest = false;
        bool isOutlived = _calibrated.Length == 0 && _usual.Level.Held < NoiseLevel.FirstWindows
            && _usual.Level.Raised > Belief * _usual.Level.Held;
        if (!_hasUsual || !double.IsFinite(Floor.PassbandCells) || (mayLearn && isOutlived))
        {
            HasStartedAgain |= _hasUsual;
            Start(psd, amplitude.Power, mayLearn);
        }

        _usual.Fit(psd);
        if (mayLearn)
        {
            IsQuietest = 2 * amplitude.Power < _quietest;
            _quietest = IsQuietest ? amplitude.Power : _quietest;
            FollowDips(psd, amplitude);
        }

        Floor = _hasLow ? _low : _usual;
        if (_hasLow)
        {
            _low.Fit(psd);
        }

        IsRaised = Floor.Gain > Floor.Level.UpperLimit;
        if (mayLearn && !IsRaised && !_hasLearned && (_mustLearn || (IsQuietest && Floor.HasSignal) || Floor.IsOutdated))
        {
            Floor.LearnAtOnce(psd);
            (_hasLearned, _mustLearn) = (true, false);
        }

        Gain = IsRaised ? Floor.Level.Usual : Floor.Gain;
        State = _isLow && !IsRaised ? NoiseState.Low
            : _hasLow && !_isLow ? NoiseState.Hidden
            : IsRaised ? NoiseState.Raised
            : NoiseState.Usual;
    }

    /// <summary>Takes the window that was last compared.</summary>
    public void Learn(Measurement window, Signals signals)
    {
        Floor.Level.Follow(Floor.Gain, IsRaised);
        Floor.Level.Held -= State == NoiseState.Hidden && !IsRaised ? 1 : 0;
        if (!IsRaised && !_hasLearned)
        {
            Floor.Learn(window.Psd(_antenna), signals);
        }

        if (State == NoiseState.Low && _calibrated.Length == 0
            && _low.Level.Held > Math.Max(_usual.Level.Held, NoiseLevel.FirstWindows))
        {
            (_usual, _low, _hasLow, _isLow, _belief, _isForgiven) = (_low, _usual, false, false, 0, false);
        }
    }

    /// <summary>
    /// What these cells hold from the next window on is noise. If the whole band is off its level, so is all of it.
    /// </summary>
    public void Forget(int first, int end)
    {
        if (State is NoiseState.Raised or NoiseState.Hidden || end - first == _settings.Plan.Cells)
        {
            (_hasUsual, _isForgiven) = (false, true);
            return;
        }

        Floor.Forgive(first, end);
        _mustLearn = true;
    }

    private void Start(Psd psd, double power, bool mayLearn)
    {
        bool isCalibrated = _calibrated.Length > 0 && !_isForgiven;
        _usual.Start(isCalibrated ? _calibrated : [], isCalibrated ? _settings.Calibration!.Power(_antenna) : power, _isForgiven);
        (_hasUsual, _hasLow, _isLow, _belief, _dips, _quietest) = (mayLearn, false, false, 0, 0, power);
        _usual.Fit(psd);
        if (isCalibrated)
        {
            (_calibratedPower, _mustLearn) = (_usual.Level.Usual, mayLearn);
            return;
        }

        _usual.LearnAtOnce(psd);
        _usual.Level.Start(_usual.Gain, isKnown: false);
        _hasLearned = true;
    }

    private void FollowDips(Psd psd, in Amplitude amplitude)
    {
        NoiseLevel level = _usual.Level;
        double noise = Math.Min(_usual.Noise, level.Usual), pause = PauseBound(amplitude.Pauses);
        bool isLow = !_settings.HasLoudest && _usual.Noise < level.LowerLimit * (_isLow ? Math.Sqrt(_settings.Step) : 1);
        bool mayHide = !_isForgiven && !_settings.HasLoudest && !(isLow && _hasLow && _low.Level.Held >= NoiseLevel.FirstWindows);
        bool pauses = mayHide && pause * NoiseSettings.LoneStep < noise;
        bool isSteady = mayHide && amplitude.Ripple * NoiseSettings.LoneStep < noise;

        // A window that is over a bound on the noise holds a weaker signal, and is not low.
        _isLow = isLow && !pauses && !isSteady && !(_hasLow && !_lowWasHeard && _usual.Noise > BoundRange * _bound);
        bool isReturn = IsEstablished && !isLow && _usual.Gain < level.UpperLimit;
        _belief = isReturn ? 0 : Math.Max(0, _belief - 1);
        bool falls = _isLow && HearLow(psd);
        _dips = falls || pauses ? Math.Min(_dips + 1, 2 * ShallowDips) : Math.Max(0, _dips - DipLeak);
        bool isDeep = Deep * (falls ? _usual.Noise : amplitude.Pauses.Short) < (falls ? level.Usual : noise);
        if ((falls || pauses) && (isDeep || _dips >= ShallowDips))
        {
            _belief = Math.Min(_belief + (_belief == 0 ? GlitchWindows : Belief), Belief * _settings.MinuteWindows);
            IsSteady = false;
        }
        else
        {
            (pauses, IsSteady) = (false, isSteady || (IsSteady && _belief > 0));
        }

        _belief = Math.Max(_belief, isSteady ? EnvelopeWindows : 0);
        if (pauses || isSteady)
        {
            Hide(Math.Min(pauses ? pause : double.PositiveInfinity, amplitude.Ripple));
        }

        _hasLow &= _isLow || _belief > 0;
        if (_hasLow && !_isLow)
        {
            _low.DropFormer();
        }
    }

    /// <summary>Gives a low window a floor of its own, unless the second floor already suits it.</summary>
    /// <returns>False if the window is a wide signal over a lower level that is still believed.</returns>
    private bool HearLow(Psd psd)
    {
        if (_hasLow && _lowWasHeard)
        {
            _low.Fit(psd);
            bool isRaised = _low.Gain > _low.Level.UpperLimit;
            if (_low.Noise >= _low.Level.LowerLimit && (!isRaised || _low.Level.Raised < Belief * _low.Level.Held))
            {
                return !isRaised;
            }
        }

        _low.CopyFrom(_usual);
        _low.Reseat(psd);
        return _hasLow = _lowWasHeard = _hasLearned = true;
    }

    private void Hide(double bound)
    {
        _bound = _hasLow ? _bound * Math.Pow(bound / _bound, 1 / BoundWindows) : bound;
        double level = _low.Level.Usual;
        if (!_hasLow || (_lowWasHeard ? BoundRange * bound < level : _bound > BoundRange * level || BoundRange * _bound < level))
        {
            // What was believed of another level says nothing of this one.
            (_bound, _belief) = _hasLow && _lowWasHeard ? (bound, Math.Min(_belief, Belief)) : (_bound, _belief);
            _low.CopyFrom(_usual);
            _low.Limit(_bound);
            (_hasLow, _lowWasHeard, _hasLearned) = (true, false, true);
        }
    }

    // The most that the noise can be, given its quietest stretches. Narrow noise has few independent frames in each.
    private double PauseBound(Pauses pauses)
    {
        double Bound(double least, int frames) => least / PowerRatioLaw.Quantile(
            -_settings.RareDeviate - 1, 1 / (frames * Math.Min(_usual.FilledShare, 2 * AmplitudeProfile.MinFilledShare)));
        return double.IsFinite(pauses.Short)
            ? Math.Min(
                Bound(pauses.Short, Pauses.ShortFrames),
                Math.Min(Bound(pauses.Medium, Pauses.MediumFrames), Bound(pauses.Long, Pauses.LongFrames)))
            : double.PositiveInfinity;
    }
}
