using Ncc.Embedded.Drivers.Feeds;

namespace Ncc.Embedded.Drivers.Tests.Feeds;

public sealed class SampleClockTests
{
    private const double Step = 0.01;

    private readonly SampleClock _clock = new(rateHz: 10_000, maxAge: 0.6);
    private double _now;

    public SampleClockTests() => _clock.Restart(wasLate: true);

    [Fact]
    public void ALateStreamThatTricklesHasNotCaughtUpUntilItsBacklogHasDrained()
    {
        Assert.False(EverCatchesUp(reads: 300, frames: 1));
        Assert.False(EverCatchesUp(reads: 15, frames: 2000));
        Assert.True(EverCatchesUp(reads: 15, frames: 100));
    }

    [Fact]
    public void ALateStreamWithNoBacklogCatchesUpOnceItHasKeptItsRate()
    {
        Assert.False(EverCatchesUp(reads: 60, frames: 100));
        Assert.True(EverCatchesUp(reads: 15, frames: 100));
    }

    private bool EverCatchesUp(int reads, int frames)
    {
        bool hasCaughtUp = false;
        for (int read = 0; read < reads; read++)
        {
            _clock.Note(_now += Step, frames);
            hasCaughtUp |= _clock.HasCaughtUp;
        }

        return hasCaughtUp;
    }
}
