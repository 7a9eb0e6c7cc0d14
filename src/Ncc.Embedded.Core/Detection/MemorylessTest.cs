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
}
