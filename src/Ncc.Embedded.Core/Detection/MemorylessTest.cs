namespace Ncc.Embedded.Core.Detection;

/// <summary>A detector with no background: each window is judged alone.</summary>
internal sealed class MemorylessTest(Detector detector) : IOccupancyTest
{
    public Detector Detector => detector;

    public int Antennas => detector.Antennas;

    public int WindowFrames => detector.WindowFrames;

    public double Threshold => detector.Threshold;

    public Verdict Test(ReadOnlySpan<float> window, bool mayLearn) => Verdict.Of(detector.Detect(window));

    public void Restart() => detector.Restart();

    public IWindowMeasurer CreateMeasurer(int places) => new Measurer(detector.Twin(), places);

    private sealed class Measurer(Detector own, int places) : IWindowMeasurer
    {
        private readonly Decision[] _decisions = new Decision[places];

        public void Measure(int place, ReadOnlySpan<float> window, ReadOnlySpan<float> history)
        {
            own.Resume(history);
            _decisions[place] = own.Detect(window);
        }

        public Verdict Test(int place, ReadOnlySpan<float> window, bool mayLearn) => Verdict.Of(_decisions[place]);
    }
}
