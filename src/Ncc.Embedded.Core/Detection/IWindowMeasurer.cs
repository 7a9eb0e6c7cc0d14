namespace Ncc.Embedded.Core.Detection;

/// <summary>
/// One core's part in an <see cref="IOccupancyTest"/>. It measures a few windows ahead of their turn, while other cores are
/// still deciding earlier ones, and keeps each result in a numbered place.
/// </summary>
internal interface IWindowMeasurer
{
    /// <summary>Does what needs no past. It may neither read nor change what the test has learned.</summary>
    /// <param name="place">Where to keep the result.</param>
    /// <param name="window">Interleaved frames.</param>
    /// <param name="history">The <see cref="IOccupancyTest.HistoryFrames"/> before them; none if they do not follow on.</param>
    void Measure(int place, ReadOnlySpan<float> window, ReadOnlySpan<float> history);

    /// <summary>In the window's turn, does and gives exactly what <see cref="IOccupancyTest.Test"/> would.</summary>
    Verdict Test(int place, ReadOnlySpan<float> window, bool mayLearn);
}

/// <summary>Measures nothing ahead, and leaves all to the test.</summary>
internal sealed class InTurnMeasurer(IOccupancyTest test) : IWindowMeasurer
{
    public void Measure(int place, ReadOnlySpan<float> window, ReadOnlySpan<float> history)
    {
    }

    public Verdict Test(int place, ReadOnlySpan<float> window, bool mayLearn) => test.Test(window, mayLearn);
}
