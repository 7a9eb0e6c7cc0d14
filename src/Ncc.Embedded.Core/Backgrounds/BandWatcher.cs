using Ncc.Embedded.Core.Detection;

namespace Ncc.Embedded.Core.Backgrounds;

/// <summary>Keeps a background of the whole band for the outputs to look at, beside a test that it has no say in.</summary>
internal sealed class BandWatcher(IOccupancyTest inner, DetectorSettings settings) : IOccupancyTest
{
    // It only decides which windows are learned.
    private const double ScanProbability = 0.01;

    private readonly Background _background = new(settings, ScanProbability);

    public Detector Detector => inner.Detector;

    public int Antennas => inner.Antennas;

    public int WindowFrames => inner.WindowFrames;

    public double Threshold => inner.Threshold;

    public ReadOnlySpan<ChannelDecision> Channels => inner.Channels;

    public IBandView View => _background.View;

    public Verdict Test(ReadOnlySpan<float> window, bool mayLearn)
    {
        if (_background.TryMeasure(window, mayLearn))
        {
            _background.Follow(isIdle: !_background.Weigh(window, isKnownBusy: false).Fires, mayLearn);
        }

        return inner.Test(window, mayLearn);
    }

    public void Restart()
    {
        inner.Restart();
        _background.Restart();
    }

    public void Finish() => inner.Finish();

    public string? TakeWarning() => inner.TakeWarning();
}
