using Ncc.Embedded.Drivers.Kraken;
using Ncc.Embedded.Tests.Support;

namespace Ncc.Embedded.Drivers.Tests.Kraken;

public sealed class ServerClockTests
{
    private const int BlockMs = 400;

    private readonly ManualTime _time = new();
    private readonly ServerClock _clock;

    public ServerClockTests() => _clock = new ServerClock(_time, maxAgeMs: 1000);

    [Theory]
    [InlineData(0, 0)]
    [InlineData(3_600_000, 0)]
    [InlineData(-3_600_000, 3)]
    public void ABlockThatWaitedIsLateWhateverTheServersClockSays(long aheadMs, int blocksToLearn)
    {
        double[] lateness = [.. Enumerable.Range(0, 10).Select(_ => Next(aheadMs))];
        Assert.Equal(blocksToLearn, lateness.Count(late => late > 0));
        Assert.Equal(11_000, Next(aheadMs - 11_000), 1e-3);
        Assert.Equal(0, Next(aheadMs), 1e-3);
    }

    [Fact]
    public void AQueueThatStaysFullIsNotTakenForASlowClock() =>
        Assert.All(Enumerable.Range(0, 20), _ => Assert.Equal(5000, Next(-5000, wasAwaited: false), 1e-3));

    [Fact]
    public void ALinkThatFallsBehindIsNotTakenForASlowClock() =>
        Assert.All(Enumerable.Range(1, 20), block => Assert.Equal(200 * block, Next(-200 * block), 1e-3));

    private double Next(long stampAheadMs, bool wasAwaited = true)
    {
        _time.Advance(BlockMs);
        long nowMs = _time.GetUtcNow().ToUnixTimeMilliseconds() + _time.GetTimestamp();
        return _clock.LatenessMs(nowMs + stampAheadMs, _time.GetTimestamp(), wasAwaited);
    }
}
