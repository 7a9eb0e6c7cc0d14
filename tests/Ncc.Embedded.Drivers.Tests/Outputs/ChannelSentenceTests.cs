using System.Globalization;
using System.Text;
using Iot.Device.Nmea0183;
using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Drivers.Buses;
using Ncc.Embedded.Drivers.Linux;
using Ncc.Embedded.Drivers.Outputs.Uart;
using Ncc.Embedded.Tests.Support;

namespace Ncc.Embedded.Drivers.Tests.Outputs;

public sealed class ChannelSentenceTests
{
    private readonly ManualTime _time = new();

    [LinuxFact]
    public void AReaderHearsEachChannelChangeAndFaultOnAllWhenTheNodeHangsOrStops()
    {
        using var terminal = new PseudoTerminal();
        RunContext run = ChannelRun.Of(_time, ChannelRun.Names(3));
        var settings = new UartSettings(terminal.SlavePath, KeepAliveMs: 60_000);
        var output = new UartOutput(SerialLine.Open(settings.Device, settings.Baud), settings, run);
        Assert.Equal("0,1,FFF", NextOfChannels());
        _time.Advance(10);
        output.Write(run.Hear("OII"), []);
        Assert.Equal("1,1,OII", NextOfChannels());

        // The node's own state stays as it is.
        _time.Advance(10);
        output.Write(run.Hear("OOI"), []);
        Assert.Equal("2,1,OOI", NextOfChannels());
        _time.Advance(1001);
        Assert.Equal("3,1,FFF", NextOfChannels());
        output.Write(run.Hear("III"), []);
        _time.Advance(10);
        Assert.Equal("4,1,III", NextOfChannels());
        output.Stop();
        Assert.Equal("5,1,FFF", NextOfChannels());
        Assert.Contains(",stopped*", terminal.ReadLine());
        output.Dispose();

        string NextOfChannels() => string.Join(',', Fields(
            Enumerable.Range(0, 3).Select(_ => terminal.ReadLine()!)
                .First(line => line.StartsWith("$PNCH", StringComparison.Ordinal))));
    }

    [Theory]
    [InlineData(115_200)]
    [InlineData(38_400)]
    public void AThousandFlickeringChannelsKeepNeitherAQuietOneNorTheNodeWaiting(int baud)
    {
        using var wire = new Wire(_time, baud);
        var sender = new SentenceSender(wire, new UartSettings("/dev/ttyX", baud), ChannelRun.Of(_time, ChannelRun.Names(1024)));
        var random = new Random(1);
        byte[] letters = new byte[1024];
        int roundMs = ChannelSentences.RoundMs(1024, baud);
        for (int ms = 0; ms < 5000; ms++, _time.Advance(1))
        {
            random.GetItems("IO"u8, letters.AsSpan(0, 1000));
            letters.AsSpan(1000).Fill(ms < 3000 ? (byte)'I' : (byte)'O');
            // The node's own state always has news too.
            sender.Offer(wire.Sent.Count(sent => sent.Text[4] == 'C') % 2 == 0 ? Reports.Occupied : Reports.BadCrc, letters);
        }

        (long Ms, string[] Fields)[] last =
            [.. wire.Sent.Select(sent => (sent.Ms, Fields: Fields(sent.Text))).Where(sent => sent.Fields[1] == "1001")];
        Assert.InRange(last.First(sent => sent.Fields[2] == new string('O', 24)).Ms, 3000, 3000 + roundMs);
        Assert.All(last.Zip(last[1..]), pair => Assert.InRange(pair.Second.Ms - pair.First.Ms, 0, 1000 + roundMs));
        Assert.All(wire.Sent.Chunk(2).SkipLast(1), pair => Assert.Contains(pair, sent => sent.Text[4] == 'C'));
        int[] numbers = [.. wire.Sent.Where(sent => sent.Text[4] == 'H')
            .Select(sent => int.Parse(Fields(sent.Text)[0], CultureInfo.InvariantCulture))];
        Assert.Equal(Enumerable.Range(0, numbers.Length), numbers);
    }

    [Fact]
    public void ALineThatCannotSayWhatItHoldsGetsNoMoreThanItCarries()
    {
        using var wire = new Wire(_time, 9600) { Tells = false };
        var sender = new SentenceSender(wire, new UartSettings("/dev/ttyX", 9600), ChannelRun.Of(_time, ChannelRun.Names(100)));
        var random = new Random(1);
        for (int ms = 0; ms < 2000; ms++, _time.Advance(1))
        {
            sender.Offer(Reports.Occupied, random.GetItems("IO"u8, 100));
        }

        Assert.InRange(wire.Sent.Sum(sent => sent.Text.Length), 1500, 2 * 960);
    }

    private static string[] Fields(string line)
    {
        Assert.Matches(@"^\$PNC[CH],.{1,71}\*[0-9A-F]{2}\r\n$", line);
        return [.. TalkerSentence.FromSentenceString(line.TrimEnd(), out _)!.Fields];
    }

    /// <summary>A line that takes ten bits' time for each byte.</summary>
    private sealed class Wire(ManualTime time, int baud) : ISerialLine
    {
        private double _emptyMs;

        public bool Tells { get; init; } = true;

        public List<(long Ms, string Text)> Sent { get; } = [];

        public int PendingBytes => Tells && time.GetTimestamp() < _emptyMs ? 1 : 0;

        public bool HasFailed => false;

        public int Write(ReadOnlySpan<byte> bytes)
        {
            Sent.Add((time.GetTimestamp(), Encoding.ASCII.GetString(bytes)));
            _emptyMs = Math.Max(_emptyMs, time.GetTimestamp()) + (bytes.Length * 10_000.0 / baud);
            return bytes.Length;
        }

        public void DiscardPending() => Assert.Fail("The line was taken for stuck.");

        public bool TryReopen() => true;

        public void Dispose() => Sent.Clear();
    }
}
