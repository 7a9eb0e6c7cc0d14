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
        BandMeasurement? measured = _background.TryMeasure(window, mayLearn) ? _background.Window : null;
        return Decide(window, measured, Detector.Detect(InputOf(window, measured)), mayLearn);
    }

    public IWindowMeasurer CreateMeasurer(int places) => new Measurer(this, places);

    public void Restart()
    {
        Detector.Restart();
        _background.Restart();
    }

    public void Finish() => _background.Warnings.Finish();

    public string? TakeWarning() => _background.Warnings.Take();

    private Verdict Decide(ReadOnlySpan<float> window, BandMeasurement? measured, Decision decision, bool mayLearn)
    {
        if (measured is null)
        {
            return Verdict.Of(decision.Detected ? decision : decision with { Statistic = double.NaN });
        }

        decision = Discount(window, measured, decision);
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

    // A calibration's filter takes the spurs out itself, and needs the samples as they came.
    private ReadOnlySpan<float> InputOf(ReadOnlySpan<float> window, BandMeasurement? measured) =>
        _isCalibrated || measured is null ? window : measured.Cleaned(window);

    private Decision Discount(ReadOnlySpan<float> window, BandMeasurement measured, Decision decision)
    {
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

    private sealed class Measurer(BackgroundTest test, int places) : IWindowMeasurer
    {
        private readonly BandMeasurer _band = new(test._background, places);
        private readonly Detector _detector = test.Detector.Twin();
        private readonly Decision[] _decisions = new Decision[places];

        public void Measure(int place, ReadOnlySpan<float> window, ReadOnlySpan<float> history)
        {
            _band.Measure(place, window);
            _detector.Resume(history);
            Detect(place, window);
        }

        public Verdict Test(int place, ReadOnlySpan<float> window, bool mayLearn)
        {
            if (_band.Submit(place, window, mayLearn) && !test._isCalibrated)
            {
                Detect(place, window);
            }

            return test.Decide(window, _band[place], _decisions[place], mayLearn);
        }

        private void Detect(int place, ReadOnlySpan<float> window) =>
            _decisions[place] = _detector.Detect(test.InputOf(window, _band[place]));
    }
}
