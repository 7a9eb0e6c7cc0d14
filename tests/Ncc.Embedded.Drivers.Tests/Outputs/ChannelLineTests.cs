using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Drivers.Outputs;
using Ncc.Embedded.Drivers.Virtual;
using Ncc.Embedded.Tests.Support;

namespace Ncc.Embedded.Drivers.Tests.Outputs;

public sealed class ChannelLineTests : IDisposable
{
    // By line: two channels' idle lines, their occupied lines, and the fault line.
    private const string Names = "ijopf";

    private readonly VirtualBoard _board = new();
    private readonly RunContext _run = ChannelRun.Of(new ManualTime(), ChannelRun.Names(3));

    public void Dispose() => _board.Dispose();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void EachChannelDrivesItsLinesAndNoneLooksIdleOnTheWayThatIsNot(bool isActiveLow)
    {
        using GpioOutput output = Open(_run, isActiveLow);
        List<string> seen = [Active(isActiveLow)];
        Array.ForEach([0, 1, 2, 3, 4], line => _board.Lines.Listen(line, _ => seen.Add(Active(isActiveLow))));
        output.Write(_run.Hear("OII"), []);
        output.Write(_run.Hear("OIO"), []);
        output.Write(_run.Hear("IOI"), []);
        // The channels' last results still stand on the board, and must not show.
        output.Write(Reports.BadCrc, []);
        output.Write(_run.Hear("III"), []);
        output.Stop();
        Assert.Equal("f of o jo o op p ip p pf f  i ij j  f".Split(' '), seen);
    }

    [Fact]
    public void AChannelThatAloneCannotTellShowsAsOccupied()
    {
        using GpioOutput output = Open(_run, isActiveLow: false);
        output.Write(_run.Hear("III"), []);
        output.Write(_run.Hear("FIO"), []);
        Assert.Equal("jo", Active(false));
    }

    [Fact]
    public void TheStopHookTakesEveryLineOffIdleEvenIfItKnowsNoChannels()
    {
        GpioOutput killed = Open(_run, isActiveLow: false);
        killed.Write(_run.Hear("IOI"), []);
        Assert.Equal("ip", Active(false));
        using GpioOutput hook = Open(new RunContext(), isActiveLow: false);
        Assert.Equal("f", Active(false));
        killed.Dispose();
    }

    private GpioOutput Open(RunContext run, bool isActiveLow) => new(
        _board.Gpio,
        new SignalLines(null, null, new SignalLine(4, isActiveLow), null)
        {
            ChannelsIdle = [new(0, isActiveLow), new(1, isActiveLow)],
            ChannelsOccupied = [new(2, isActiveLow), new(3, isActiveLow)],
        },
        run);

    private string Active(bool isActiveLow) => string.Concat(Names.Where((_, line) => _board.Lines.IsHigh(line) != isActiveLow));
}
