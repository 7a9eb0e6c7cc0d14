using Ncc.Embedded.Core.Detection;

namespace Ncc.Embedded.Core.Backgrounds;

/// <summary>A detector beside a background. They share one false-alarm probability, and either can find a signal.</summary>
internal sealed class BackgroundTest : IOccupancyTest
{
    // An array's correlation hears what power cannot, so it keeps nearly all of the rate. A lone antenna's line does not.
    private const double ArrayShare = 0.9;
    private const double LoneShare = 0.4;

    // A coarse converter folds its spurs and DC into lines that a search finds, so there a line must be this rare to count.
    // Those lines hold a fixed share of the power, so in a window longer than this the bar rises in proportion.
    private const double CoarseProbability = 1e-8;
    private const double CoarseFrames = 1024;

    // Steps over the RMS of I or Q. From the first, RTL-SDR recordings show such lines. From the second, the variances of
    // I and Q depend on where the DC lies between two codes (Widrow), so the noise is noncircular by any amount.
    private const double Coarse = 0.5;
    private const double UnderOneStep = 2;

    // The statistic stays finite, for the outputs' sake.
    private const double MaxScore = 1e12;

    private readonly Background _background;
    private readonly bool _isCalibrated;
    private readonly double _coarseScale = 1;

    /// <param name="settings">The detector's settings, with the false-alarm probability of all the evidence together.</param>
    /// <param name="forgetWindows">After being occupied for this many windows running, the band is learned anew.</param>
    public BackgroundTest(DetectorSettings settings, long forgetWindows = long.MaxValue)
    {
        settings.Validate();
        double whole = settings.FalseAlarmProbability, share = settings.Antennas > 1 ? ArrayShare : LoneShare;
        double own = Math.Max(Limits.MinFalseAlarmProbability, share * whole);
        settings = settings with { HasBackground = true };
        Detector = Detector.Create(settings with { FalseAlarmProbability = own });
        _background = new Background(settings, 1 - ((1 - whole) / (1 - (share * whole))), forgetWindows);
        _isCalibrated = settings.Calibration is not null;
        if (Detector is { Antennas: 1, Kind: DetectorKind.Search })
        {
            double bar = Detector.Create(settings with { FalseAlarmProbability = CoarseProbability }).Threshold;
            _coarseScale = Math.Min(1, Threshold / (bar * Math.Max(1, WindowFrames / CoarseFrames)));
        }
    }

    public Detector Detector { get; }

    public int Antennas => Detector.Antennas;

    public int WindowFrames => Detector.WindowFrames;

    public double Threshold => Detector.Threshold;

    public IBandView View => _background.View;

    public Verdict Test(ReadOnlySpan<float> window, bool mayLearn)
    {
        if (!_background.TryMeasure(window, mayLearn))
        {
            Decision alone = Detector.Detect(window);
            return Verdict.Of(alone.Detected ? alone : alone with { Statistic = double.NaN });
        }

        Decision decision = Detect(window);
        if (double.IsNaN(decision.Statistic))
        {
            return Verdict.Of(decision);
        }

        Evidence evidence = _background.Weigh(window, decision.Detected);
        _background.Follow(isIdle: !decision.Detected && !evidence.Fires, mayLearn);

        // Evidence that fires is put on the detector's scale, so that a detection is still a statistic over the threshold.
        double statistic = Threshold * Math.Min(evidence.Score, MaxScore);
        return evidence.Fires && statistic > decision.Statistic
            ? new Verdict(decision with { Statistic = statistic }, evidence.Reason)
            : Verdict.Of(decision);
    }

    public void Restart()
    {
        Detector.Restart();
        _background.Restart();
    }

    public void Finish() => _background.Warnings.Finish();

    public string? TakeWarning() => _background.Warnings.Take();

    // A calibration's filter takes the spurs out itself, and needs the samples as they came.
    private Decision Detect(ReadOnlySpan<float> window)
    {
        BandMeasurement measured = _background.Window;
        Decision decision = Detector.Detect(_isCalibrated ? window : measured.Cleaned(window));
        double statistic = decision.Statistic * (_isCalibrated ? 1 : measured.KeptShare);
        bool mayBeConverter = statistic >= Threshold && Detector is { Antennas: 1, Kind: DetectorKind.Search };
        return decision with { Statistic = mayBeConverter ? statistic * Credit(window) : statistic };
    }

    private double Credit(ReadOnlySpan<float> window)
    {
        double coarseness = _background.Coarseness(window, 0);
        return coarseness > UnderOneStep && _background.Steadiness(window, 0) < 1 ? 0
            : coarseness > Coarse ? _coarseScale
            : 1;
    }
}
