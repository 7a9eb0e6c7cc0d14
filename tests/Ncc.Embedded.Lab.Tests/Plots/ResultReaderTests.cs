using System.Text;
using Ncc.Embedded.Core;
using Ncc.Embedded.Core.Detection;
using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Core.Text;
using Ncc.Embedded.Lab.Plots;
using Ncc.Embedded.Outputs.Printing;

namespace Ncc.Embedded.Lab.Tests.Plots;

public sealed class ResultReaderTests : IDisposable
{
    private const string Clean = """
        {"type":"window","index":0,"sample":0,"state":"idle","statistic":0.01,"threshold":0.02,"fault":null,"new":[1]}
        {"type":"window","index":1,"sample":100,"state":"occupied","statistic":3e-2,"threshold":0.02,"fault":null}
        {"type":"window","index":2,"sample":200,"state":"fault","statistic":null,"threshold":0.02,"fault":"bad-crc"}
        {"type":"summary","input":{"rateHz":1000}}

        """;

    private static readonly Stretch[] Expected =
    [
        new(0, 100, 0.01, 0.01, 0.02, 1, 0, 0),
        new(100, 200, 0.03, 0.03, 0.02, 1, 1, 0),
        new(200, 300, double.NaN, double.NaN, 0.02, 1, 0, 1),
    ];

    private readonly StringWriter _notes = new();

    public void Dispose() => _notes.Dispose();

    [Theory]
    [InlineData("utf-8", "\n")]
    [InlineData("utf-8", "\r\n\r\n")]
    [InlineData("utf-16", "\r\n")]
    public void AFileAsEditorsAndShellsSaveItReadsTheSame(string encoding, string lineEnd)
    {
        Timeline timeline = Read(Encoding.GetEncoding(encoding).GetBytes('\uFEFF' + Clean.ReplaceLineEndings(lineEnd)));

        Assert.Equal(Expected, timeline.Stretches);
        Assert.Equal(1000, timeline.RateHz);
        Assert.Empty(_notes.ToString());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ItReadsWhatTheNodePrints(bool isLive)
    {
        var settings = new DetectorSettings();
        var source = new SourceInfo { Name = "test", Format = "test", Antennas = 1, RateHz = 8000 };
        var printer = new JsonLinesPrinter(new RunPlan("node", source, Detector.Create(settings), settings));
        var text = new TextBuffer(4096);
        DateTime? time = isLive ? DateTime.UnixEpoch : null;
        printer.Print(new WindowReport { State = ChannelState.Occupied, Statistic = 3, Threshold = 2, TimeUtc = time }, text);
        text.Add(printer.Summarise(new RunSummary(new RunTotals(), 0, [])));

        Timeline timeline = Read(text.Bytes.ToArray());

        Assert.Equal([new Stretch(0, 0, 3, 3, 2, 1, 1, 0)], timeline.Stretches);
        Assert.Equal((8000, time), (timeline.RateHz, timeline.Began?.UtcDateTime));
    }

    [Fact]
    public void LinesThatAreNotRecordsAreLeftOutAndCounted()
    {
        Assert.Equal(Expected, Read($"warning: clipped\n{Clean}{{\"type\":\"window\"}}\n{{\"type\":\"win").Stretches);
        Assert.Contains(
            "left out 3 of its lines that are not records, the first at line 1", _notes.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public void RunsInOneLogFollowEachOther()
    {
        Assert.Equal([0, 100, 200, 300, 400, 500], Read(Clean + Clean).Stretches.Select(stretch => stretch.Start));
        Assert.Contains("2 runs", _notes.ToString(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("", 0)]
    [InlineData("0 idle 0.01\n", 3)]
    [InlineData("{\"type\":\"summary\"}\n", 1)]
    [InlineData("\0", 100_000)]
    public void AnotherKindOfFileIsRefused(string text, int repeats) => Assert.Contains(
        "--output jsonl",
        Assert.Throws<BadInputException>(() => Read(string.Concat(Enumerable.Repeat(text, repeats)))).Message,
        StringComparison.Ordinal);

    [Fact]
    public void ALiveStallLastsAsLongAsTheClockSays()
    {
        Timeline timeline = Read("""
            {"type":"window","index":0,"sample":0,"state":"idle","time":"2026-01-01T00:00:10Z"}
            {"type":"window","index":1,"sample":64,"state":"fault","time":"2026-01-01T00:00:11Z"}
            {"type":"window","index":2,"sample":64,"state":"idle","time":"2026-01-01T00:00:20Z"}
            {"type":"window","index":3,"sample":128,"state":"idle","time":"2026-01-01T00:00:20.5Z"}
            {"type":"window","index":0,"sample":0,"state":"idle","time":"2026-01-01T00:01:10Z"}
            """);

        Assert.Equal(
            [(0, 1), (1, 10), (10, 10.5), (10.5, 11), (60, 60.5)], timeline.Stretches.Select(part => (part.Start, part.End)));
    }

    [Fact]
    public void ALongResultKeepsItsOnePeakFaultAndGap()
    {
        var timeline = new Timeline();
        foreach (int index in Enumerable.Range(0, 100_001).Where(index => index is < 1001 or >= 3001))
        {
            timeline.Add(index, 16.0 * index, index == 777 ? 9 : 1, 2, occupied: index == 777, faulted: index == 54_321);
        }

        Assert.InRange(timeline.Stretches.Count, Timeline.MaxStretches / 2, Timeline.MaxStretches);
        Assert.Equal(
            new Stretch(0, 16 * 100_001, 1, 9, 2, 98_001, 1, 1), timeline.Stretches.Aggregate((all, next) => all.Join(next)));
        Assert.Equal(16 * 98_001, timeline.Stretches.Sum(stretch => stretch.End - stretch.Start));
    }

    private Timeline Read(string text) => Read(Encoding.UTF8.GetBytes(text));

    private Timeline Read(byte[] content) => new ResultReader("result", _notes).Read(new MemoryStream(content));
}
