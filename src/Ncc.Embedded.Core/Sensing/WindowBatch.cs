using Ncc.Embedded.Core.Detection;

namespace Ncc.Embedded.Core.Sensing;

/// <summary>The consecutive windows that one core has in hand, and what it has measured of them ahead of their turn.</summary>
internal sealed class WindowBatch
{
    private readonly HealthCheck _check;
    private readonly IWindowMeasurer _measurer;
    private readonly MeasuredHealth[] _healths;
    private readonly bool[] _hadHistory;

    /// <param name="test">The test that all the cores share.</param>
    /// <param name="clipLevel">The source's rail.</param>
    /// <param name="windows">The most windows at a time.</param>
    /// <param name="isAlone">There is no other core, so that measuring ahead would gain nothing.</param>
    public WindowBatch(IOccupancyTest test, float clipLevel, int windows, bool isAlone)
    {
        _check = new HealthCheck(test.Antennas, test.WindowFrames, clipLevel);
        _measurer = isAlone ? new InTurnMeasurer(test) : test.CreateMeasurer(windows);
        (_healths, _hadHistory) = (new MeasuredHealth[windows], new bool[windows]);
        History = new float[isAlone ? 0 : 2 * test.Antennas * test.HistoryFrames];
    }

    /// <summary>The number of the first window in the ring's order.</summary>
    public long First { get; set; }

    public int Count { get; set; }

    /// <summary>The frames before the first window, which may have left the ring.</summary>
    public float[] History { get; }

    public void Measure(int place, ReadOnlySpan<float> window, ReadOnlySpan<float> history, bool isOverdriven)
    {
        _healths[place] = _check.Measure(window, isOverdriven);
        _hadHistory[place] = !history.IsEmpty;
        if (_healths[place].Health.Fault == FaultCause.None)
        {
            _measurer.Measure(place, window, history);
        }
    }

    public MeasuredHealth HealthAt(int place) => _healths[place];

    /// <param name="place">The window's place in the batch.</param>
    /// <param name="window">Its frames.</param>
    /// <param name="followsOn">False after a gap or a fault. A fault shows only in its turn, too late for measuring.</param>
    /// <param name="mayLearn">The health check has no doubt.</param>
    public Verdict Test(int place, ReadOnlySpan<float> window, bool followsOn, bool mayLearn)
    {
        if (_hadHistory[place] && !followsOn)
        {
            _measurer.Measure(place, window, []);
        }

        return _measurer.Test(place, window, mayLearn);
    }
}
