using Ncc.Embedded.Core.Thresholds;

namespace Ncc.Embedded.Core.Backgrounds;

/// <summary>Remembers the power of one antenna's noise, and says how far a window may be over it.</summary>
internal sealed class LevelWatch
{
    /// <summary>
    /// The most that gain and drift together may add to the lowest noise ever heard (10 dB). This is what keeps a transmitter
    /// that fills the band from being learned, however slowly it fades in.
    /// </summary>
    public const double MaxDrift = 10;

    // A lone antenna has only its level to tell such a transmitter by, so it may step by only 2.5 dB. An array has coherence.
    private const double LoneStep = 1.78;

    // The level lags a drift by this many windows.
    private const int MemoryWindows = 16;

    // A rise that hovers at the limit must not be climbed by the windows in which it dips under, so these many must agree.
    private const int CalmWindows = 3;

    // The quietest of many short pauses may lie 10 dB under the noise by chance.
    private const double PauseMargin = 10;

    // A clear fall is followed within these many windows or frames, so that bursts between quiet spells stand out.
    private const int FallWindows = 4;
    private const int FallFrames = 4096;

    // One very low reading may be a glitch. It holds for this many windows or frames, and for good if another follows
    // within so many times as long.
    private const int ConfirmationLives = 16;
    private const int DipWindows = 16;
    private const int DipFrames = 16384;

    private readonly double _step, _z, _calibrated, _fallShare;
    private readonly bool _trustsCalibration;
    private readonly int _dipLife;
    private double _usual, _lowest, _dip = double.PositiveInfinity;
    private int _windows, _dipAge, _calmWindows = CalmWindows;

    /// <param name="isLone">The antenna is not one of an array.</param>
    /// <param name="windowFrames">The frames in a window.</param>
    /// <param name="z">The normal deviate that is as rare as a false rise may be.</param>
    /// <param name="calibrated">The noise's power in the calibration, or infinity.</param>
    /// <param name="isSteady">False if the calibration holds the loudest of several states, which will come back.</param>
    public LevelWatch(bool isLone, int windowFrames, double z, double calibrated, bool isSteady)
    {
        (_step, _z, _calibrated, _trustsCalibration) = (isLone ? LoneStep : MaxDrift, z, calibrated, !isSteady);
        _dipLife = Math.Max(DipWindows, DipFrames / windowFrames);
        _fallShare = 1.0 / Math.Max(FallWindows, FallFrames / windowFrames);
        (_usual, _lowest, _windows) = (calibrated, calibrated, double.IsFinite(calibrated) ? MemoryWindows : 0);
    }

    /// <summary>The noise's power, or infinity before the first window.</summary>
    public double Noise => _dipAge < _dipLife ? Math.Min(_usual, _dip) : _usual;

    /// <summary>The most that the noise's power can be now.</summary>
    public double Ceiling
    {
        get
        {
            double ceiling = Math.Min(Noise * _step, _lowest * MaxDrift);
            return _trustsCalibration && Noise * MaxDrift > _calibrated ? Math.Max(ceiling, _calibrated * _step) : ceiling;
        }
    }

    /// <summary>The power from which a window is raised, given the variance of a power that is measured on one window.</summary>
    public double Limit(double variance) => Ceiling * Margin(variance);

    public void Forget()
    {
        _usual = _lowest = _dip = double.PositiveInfinity;
        (_windows, _calmWindows) = (0, CalmWindows);
    }

    /// <summary>Takes a window.</summary>
    /// <param name="power">Its power.</param>
    /// <param name="noise">The part of that which may be noise.</param>
    /// <param name="variance">The variance of either, over its square.</param>
    /// <param name="pause">The power of its quietest pause, or infinity.</param>
    /// <returns>True if the noise has turned out to be far lower than it was thought, so that a transmitter hid it.</returns>
    public bool Follow(double power, double noise, double variance, double pause)
    {
        double bound = Math.Min(_windows > 0 ? power * Margin(variance) : double.PositiveInfinity, pause * PauseMargin);
        bool isRaised = power >= Limit(variance) && noise > Ceiling;
        _dipAge = Math.Min(_dipAge + 1, ConfirmationLives * _dipLife);
        _calmWindows = isRaised ? 0 : Math.Min(_calmWindows + 1, CalmWindows);
        if (bound * MaxDrift < _usual)
        {
            return NoteDip(bound);
        }

        if (_calmWindows == CalmWindows && noise < (_windows < MemoryWindows ? Limit(variance) : Ceiling))
        {
            _windows = Math.Min(_windows + 1, MemoryWindows);
            double share = Math.Max(1.0 / _windows, bound * _step < _usual ? _fallShare : 0);
            _usual = _windows == 1 ? noise : double.Lerp(_usual, noise, share);
            _lowest = _windows == MemoryWindows ? Math.Min(_lowest, _usual) : _lowest;
        }

        return false;
    }

    private double Margin(double variance) => PowerRatioLaw.Quantile(_z, variance, variance / Math.Max(1, _windows));

    private bool NoteDip(double bound)
    {
        bool isConfirmed = _dipAge < ConfirmationLives * _dipLife && double.IsFinite(_dip);
        if (isConfirmed)
        {
            (_usual, _windows) = (Math.Max(bound, _dip), MemoryWindows);
            _lowest = Math.Min(_lowest, _usual);
        }

        (_dip, _dipAge) = (isConfirmed ? double.PositiveInfinity : bound, 0);
        return isConfirmed;
    }
}
