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
            Watch(window, mayLearn);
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

    public IWindowMeasurer CreateMeasurer(int places) =>
        new Measurer(this, inner.CreateMeasurer(places), new BandMeasurer(_background, places));

    private void Watch(ReadOnlySpan<float> window, bool mayLearn) =>
        _background.Follow(isIdle: !_background.Weigh(window, isKnownBusy: false).Fires, mayLearn);

    private sealed class Measurer(BandWatcher watcher, IWindowMeasurer inner, BandMeasurer band) : IWindowMeasurer
    {
        public void Measure(int place, ReadOnlySpan<float> window, ReadOnlySpan<float> history)
        {
            band.Measure(place, window);
            inner.Measure(place, window, history);
        }

        public Verdict Test(int place, ReadOnlySpan<float> window, bool mayLearn)
        {
            band.Submit(place, window, mayLearn);
            if (band[place] is not null)
            {
                watcher.Watch(window, mayLearn);
            }

            return inner.Test(place, window, mayLearn);
        }
    }
}
