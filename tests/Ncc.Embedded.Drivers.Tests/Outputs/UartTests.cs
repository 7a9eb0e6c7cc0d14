using System.Text;
using Iot.Device.Nmea0183;
using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Core.Text;
using Ncc.Embedded.Drivers.Buses;
using Ncc.Embedded.Drivers.Linux;
using Ncc.Embedded.Drivers.Outputs.Uart;
using Ncc.Embedded.Tests.Support;

namespace Ncc.Embedded.Drivers.Tests.Outputs;

public sealed class UartTests : IDisposable
{
    private readonly ManualTime _time = new();
    private readonly FakeLine _line = new();
    private readonly RunContext _run;
    private readonly SentenceSender _sender;

    public UartTests()
    {
        _run = new RunContext { Options = new SensingOptions { Time = _time } };
        _sender = new SentenceSender(_line, new UartSettings("/dev/ttyX", 9600), _run);
    }

    public void Dispose() => _line.Dispose();

    [LinuxFact]
    public void APseudoTerminalHearsEveryChangeFromStartingToStopped()
    {
        using var terminal = new PseudoTerminal();
        var settings = new UartSettings(terminal.SlavePath);
        var output = new UartOutput(SerialLine.Open(settings.Device, settings.Baud), settings, _run);
        Assert.Equal("0,fault,,,,starting", Parse(terminal.ReadLine()));
        output.Write(Reports.Idle, []);
        Assert.Equal("1,idle,7,0.0123457,0.025,", Parse(terminal.ReadLine()));
        output.Write(Reports.Occupied, []);
        Assert.Equal("2,occupied,7,1.5,0.025,", Parse(terminal.ReadLine()));
        output.Write(Reports.BadCrc, []);
        Assert.Equal("3,fault,9,,0.025,bad-crc", Parse(terminal.ReadLine()));
        output.Write(Reports.Idle, []);
        Assert.StartsWith("4,idle", Parse(terminal.ReadLine()));

        // No tick comes: the sensing thread has hung.
        _time.Advance(1001);
        Assert.Equal("5,fault,,,,stalled", Parse(terminal.ReadLine()));
        output.Stop();
        Assert.Equal("6,fault,,,,stopped", Parse(terminal.ReadLine()));
        output.Dispose();
    }

    [Fact]
    public void TheLongestSentenceOfEveryCauseFits()
    {
        foreach (FaultCause cause in Enum.GetValues<FaultCause>())
        {
            var text = new TextBuffer(200);
            Sentence.Add(text, ushort.MaxValue, Reports.Occupied with
            {
                Fault = cause,
                Index = long.MaxValue,
                Statistic = -1.23456e-300,
                Threshold = -1.23456e-300,
            });
            Assert.Equal(
                $"65535,occupied,4294967295,-1.23456E-300,-1.23456E-300,{cause.Name()}",
                Parse(Encoding.ASCII.GetString(text.Bytes)));
        }
    }

    [Fact]
    public void AChangeGoesAtOnceAndTheSameStateOnlyAsAKeepAlive()
    {
        _sender.Offer(Reports.Idle);
        _time.Advance(999);
        _time.JumpWallClock(90);
        Assert.Equal(1, _sender.Offer(Reports.Idle with { Index = 8 }));
        _time.Advance(1);
        _sender.Offer(Reports.Idle with { Index = 9 });
        _sender.Offer(Reports.Occupied);
        Assert.Equal(["0,idle,7", "1,idle,9", "2,occupied,7"], _line.Sent);
    }

    [Fact]
    public void ASlowLineGetsTheNewestStateAndNoBacklog()
    {
        _sender.Offer(Reports.Occupied);
        _line.PendingBytes = 30;
        _sender.Offer(Reports.Idle);
        _sender.Offer(Reports.BadCrc);
        _line.PendingBytes = 0;
        _sender.Offer(Reports.BadCrc);
        Assert.Equal(["0,occupied,7", "1,fault,9"], _line.Sent);
        Assert.Equal(0, _run.Totals.UartFailures);
    }

    [Fact]
    public void TheLastSentenceGetsTheTimeThatASlowLineNeeds()
    {
        var output = new UartOutput(_line, new UartSettings("/dev/ttyX", Baud: 1200), _run);
        // A sentence takes 300 ms, and the line is asked every 2 ms.
        _line.LooksUntilEmpty = 150;
        output.Dispose();
        Assert.Equal(0, _line.LooksUntilEmpty);
    }

    [Fact]
    public void ALineThatDoesNotDrainIsEmptiedAndCountedOnce()
    {
        _sender.Offer(Reports.Idle);
        for (int second = 0; second < 5; second++)
        {
            _line.PendingBytes = 30;
            _time.Advance(1000);
            _sender.Offer(Reports.Occupied);
            Assert.Equal(0, _line.PendingBytes);
        }

        Assert.Equal(1, _run.Totals.UartFailures);
        Assert.StartsWith("\r\n$PNCC,5,occupied", _line.Writes[^1]);
    }

    [Fact]
    public void AnUnpluggedLineIsRetriedCalmlyAndThenGetsThePresentState()
    {
        _line.HasFailed = true;
        for (int ms = 0; ms < 10_000; ms++, _time.Advance(1))
        {
            _sender.Offer(ms % 2 == 0 ? Reports.Idle : Reports.Occupied);
        }

        Assert.Equal((40, 1), (_line.Reopenings, _run.Totals.UartFailures));
        Assert.Equal("/dev/ttyX: the UART is unplugged or does not drain. Sensing goes on.", _run.Notices.Take());
        Assert.Null(_run.Notices.Take());
        _line.HasFailed = false;
        _sender.Offer(Reports.BadCrc);
        Assert.Equal(["40,fault,9"], _line.Sent);
    }

    /// <summary>The fields of a sentence, as the NMEA 0183 parser of Iot.Device.Bindings reads them.</summary>
    private static string Parse(string? line)
    {
        Assert.NotNull(line);
        // That parser lets a missing checksum pass.
        Assert.Matches(@"^\$PNCC,.*\*[0-9A-F]{2}\r\n$", line);
        Assert.InRange(line.Length, 1, 82);
        TalkerSentence? sentence = TalkerSentence.FromSentenceString(line.TrimEnd(), out NmeaError error);
        Assert.Equal(NmeaError.None, error);
        return string.Join(',', sentence!.Fields);
    }

    private sealed class FakeLine : ISerialLine
    {
        public List<string> Writes { get; } = [];

        public IEnumerable<string> Sent => Writes.Select(line => string.Join(',', Parse(line).Split(',')[..3]));

        public int Reopenings { get; private set; }

        public int LooksUntilEmpty { get; set; }

        public int PendingBytes
        {
            get => LooksUntilEmpty > 0 ? LooksUntilEmpty-- : field;
            set;
        }

        public bool HasFailed { get; set; }

        public int Write(ReadOnlySpan<byte> bytes)
        {
            Writes.Add(Encoding.ASCII.GetString(bytes));
            return bytes.Length;
        }

        public void DiscardPending() => PendingBytes = 0;

        public bool TryReopen()
        {
            Reopenings += HasFailed ? 1 : 0;
            return !HasFailed;
        }

        public void Dispose() => Writes.Clear();
    }
}
