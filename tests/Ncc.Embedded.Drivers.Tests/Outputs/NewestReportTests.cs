using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Drivers.Outputs;
using Ncc.Embedded.Tests.Support;

namespace Ncc.Embedded.Drivers.Tests.Outputs;

public sealed class NewestReportTests
{
    private readonly ManualTime _time = new();

    private RunContext Run => new() { Options = new SensingOptions { Time = _time } };

    [Fact]
    public void AStateExpiresAlthoughTheLoopStillTurns()
    {
        using var newest = new NewestReport(Run);
        newest.Write(new WindowReport { State = ChannelState.Idle, ExpiryTimestamp = 1500 });
        _time.Advance(1500);
        newest.Tick();
        Assert.Equal(ChannelState.Idle, newest.Read().State);
        _time.Advance(1);
        Assert.Equal(FaultCause.Stalled, newest.Read().Fault);
    }

    // The two threads run flat out, on two cores where the machine has them.
    [Fact]
    public async Task AReaderNeverSeesAMixtureOfTwoReportsOrAnOlderOne()
    {
        using var newest = new NewestReport(Run);
        Task writing = Task.Factory.StartNew(
            () =>
            {
                for (long index = 1; index <= 1_000_000; index++)
                {
                    newest.Write(new() { State = ChannelState.Idle, Index = index, Sample = index, Threshold = index });
                }
            },
            TaskCreationOptions.LongRunning);

        long last = 0;
        for (bool isDone = false; !isDone;)
        {
            isDone = writing.IsCompleted;
            if (newest.Read() is { State: ChannelState.Idle } report)
            {
                Assert.True(report.Index >= last && report.Sample == report.Index && report.Threshold == report.Index);
                last = report.Index;
            }
        }

        await writing;
        Assert.Equal(1_000_000, last);
    }
}
