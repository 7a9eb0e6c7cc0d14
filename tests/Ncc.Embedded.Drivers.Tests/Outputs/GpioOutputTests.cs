using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Drivers.Outputs;
using Ncc.Embedded.Drivers.Virtual;
using Ncc.Embedded.Tests.Support;

namespace Ncc.Embedded.Drivers.Tests.Outputs;

public sealed class GpioOutputTests : IDisposable
{
    private const int OccupiedLine = 0, IdleLine = 1, FaultLine = 2, HeartbeatLine = 3;

    private readonly VirtualBoard _board = new();
    private readonly RunContext _run = new();

    public void Dispose() => _board.Dispose();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void TheLinesStartAtFaultFollowTheStateAndEndAtFault(bool isActiveLow)
    {
        using GpioOutput output = Open(isActiveLow);
        List<string> seen = [Active(isActiveLow)];
        foreach (WindowReport report in new[] { Reports.Idle, Reports.Occupied, Reports.BadCrc, Reports.Idle })
        {
            output.Write(report, []);
            output.Tick();
            seen.Add(Active(isActiveLow));
        }

        output.Tick();
        output.Stop();
        Assert.Equal(["f", "ih", "o", "fh", "i", "f"], [.. seen, Active(isActiveLow)]);
    }

    [Fact]
    public void BetweenTwoStatesNothingLooksIdleThatIsNot()
    {
        using GpioOutput output = Open(isActiveLow: false);
        List<string> seen = [];
        Array.ForEach([OccupiedLine, IdleLine, FaultLine], line => _board.Lines.Listen(line, _ => seen.Add(Active(false))));
        foreach (WindowReport report in
            new[] { Reports.Occupied, Reports.BadCrc, Reports.Idle, Reports.Occupied, Reports.Idle, Reports.BadCrc })
        {
            output.Write(report, []);
        }

        Assert.Equal(["of", "o", "of", "f", "", "i", "", "o", "", "i", "", "f"], seen);
    }

    [Fact]
    public void TheHeartbeatStopsWhileALineCannotBeWritten()
    {
        using GpioOutput output = Open(isActiveLow: false);
        int beats = 0;
        _board.Lines.Listen(HeartbeatLine, _ => beats++);
        _board.Lines.Listen(IdleLine, _ => throw new IOException());
        output.Write(Reports.Idle, []);
        output.Tick();
        Assert.Equal((0, 1), (beats, _run.Totals.GpioFailures));
        Assert.StartsWith("gpio:", _run.Notices.Take());
        output.Tick();
        Assert.Equal("ih", Active(false));
    }

    private GpioOutput Open(bool isActiveLow) => new(
        _board.Gpio,
        new SignalLines(
            new(OccupiedLine, isActiveLow),
            new(IdleLine, isActiveLow),
            new(FaultLine, isActiveLow),
            new(HeartbeatLine, isActiveLow)),
        _run);

    private string Active(bool isActiveLow) => string.Concat("oifh".Where((_, line) => _board.Lines.IsHigh(line) != isActiveLow));
}
