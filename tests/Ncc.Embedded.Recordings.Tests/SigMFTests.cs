using System.Formats.Tar;
using System.Text;
using Ncc.Embedded.Core.Sensing;
using static Ncc.Embedded.Tests.Support.Samples;

namespace Ncc.Embedded.Recordings.Tests;

public sealed class SigMFTests : RecordingTest
{
    private const string Rate = """, "core:sample_rate": 1e3""";

    [Theory]
    [InlineData("a b.sigmf-meta")]
    [InlineData("a b.sigmf-data")]
    [InlineData("a b")]
    public void EitherFileOrTheBaseNameOpensThePair(string name)
    {
        string metadata = Metadata("ci16_be", 2, Rate, """{"core:sample_start": 0, "core:frequency": 9e8}""");
        WritePair("a b", metadata, Store(Values, 'i', 16, true));
        Playback played = Playback.Of(Folder.PathOf(name));

        Assert.Equal(Values, played.Values);
        Assert.Equal(
            (2, 1e3, 9e8, 100L), (played.Info.Antennas, played.Info.RateHz, played.Info.CenterHz, played.Info.TotalFrames));
    }

    [Fact]
    public void HeadersAddUpAndTheTrailerIsDropped()
    {
        byte[] data = Floats(Values);
        string dataPath = Folder.Write("other.dat", [1, 2, 3, .. data[..800], 4, 5, 6, 7, 8, .. data[800..], .. new byte[40]]);
        string path = Folder.Write("other.sigmf-meta", Metadata(
            antennas: 2,
            global: """, "core:dataset": "other.dat", "core:trailing_bytes": 40""",
            captures: """{"core:sample_start": 0, "core:header_bytes": 3}, {"core:sample_start": 50, "core:header_bytes": 5}"""));

        Assert.Equal(Values, Playback.Of(path).Values);
        Assert.Equal(Values, Playback.Of(dataPath).Values);
    }

    [Theory]
    [InlineData("\"core:global_index\": 1000", "\"core:global_index\": 1040", null)]
    [InlineData("\"core:global_index\": 1000", "\"core:global_index\": 1047", 7L)]
    [InlineData("\"core:global_index\": 1000", "\"core:global_index\": 3", 0L)]
    [InlineData("\"x\": 0", "\"core:global_index\": 45", 5L)]
    [InlineData("\"core:frequency\": 1e6", "\"core:frequency\": 2e6", 0L)]
    [InlineData("\"core:frequency\": 1e6", "\"core:frequency\": 1e6", null)]
    [InlineData("\"core:datetime\": \"2024-01-01T00:00:00Z\"", "\"core:datetime\": \"2024-01-01T00:00:00.040000000Z\"", null)]
    [InlineData("\"core:datetime\": \"2024-01-01T00:00:00Z\"", "\"core:datetime\": \"2024-01-01T00:00:05Z\"", 0L)]
    [InlineData("\"x\": 0", "\"core:datetime\": \"2024-01-01T00:00:05Z\"", 0L)]
    [InlineData("\"core:datetime\": \"2024-01-01\"", "\"core:datetime\": \"2024-01-02\", \"core:global_index\": 40", 0L)]
    public void CapturesBreakWhereIndexTimeOrFrequencyJumps(string first, string second, long? lostFrames)
    {
        string captures =
            $$"""{"core:sample_start": 0, {{first}}}, {"core:sample_start": 40, {{second}}}, {"core:sample_start": 999}""";
        Playback played = Playback.Of(WritePair("a", Metadata("cf32_le", 2, Rate, captures), Floats(Values)));

        Assert.Equal(Values, played.Values);
        Assert.Equal(lostFrames is long lost ? [(40, ReadResult.Gap(lost))] : [], played.Breaks);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(5000)]
    public void ASplitRecordingMayCountFromEitherStart(int first)
    {
        string captures =
            $$"""{"core:sample_start": {{first}}}, {"core:sample_start": {{first + 40}}, "core:global_index": 9000}""";
        Playback played =
            Playback.Of(WritePair("a", Metadata("cf32_le", 2, """, "core:offset": 5000""", captures), Floats(Values)));

        Assert.Equal(Values, played.Values);
        Assert.Equal(40, Assert.Single(played.Breaks).Position);
    }

    [Fact]
    public void CapturesThatAreAllShorterThanAWindowAreRefused()
    {
        var captures = Enumerable.Range(0, 10).Select(at => $$"""{"core:sample_start": {{10 * at}}, "core:frequency": {{at}}}""");
        Playback.AssertRefused(
            WritePair("a", Metadata("cf32_le", 2, "", string.Join(',', captures)), Floats(Values)), "between its gaps");
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    [InlineData("latin1", false)]
    public void MetadataReadsTheSameInAnyEncoding(string name, bool marked)
    {
        var encoding = Encoding.GetEncoding(name);
        string text = Metadata("cf32_le", 2, """, "core:author": "Zoë", "core:sample_rate": 2.5""").ReplaceLineEndings("\r\n");
        Folder.Write("a.sigmf-data", Floats(Values));

        Assert.Equal(2.5, Playback.Of(
            Folder.Write("a.sigmf-meta", [.. marked ? encoding.Preamble : [], .. encoding.GetBytes(text)])).Info.RateHz);
    }

    [Theory]
    [InlineData("ri16_le", "", "real-valued")]
    [InlineData("cf16_le", "", "unknown type")]
    [InlineData("cf32_le", """, "core:num_channels": 2147483647""", "limit of 1 to 16")]
    [InlineData("cf32_le", """, "core:num_channels": 0""", "limit of 1 to 16")]
    [InlineData("cf32_le", """, "core:num_channels": 1.5""", "whole number")]
    [InlineData("cf32_le", """, "core:sample_rate": -1""", "core:sample_rate")]
    [InlineData("cf32_le", """, "core:trailing_bytes": 9000000000000000000""", "core:trailing_bytes")]
    [InlineData("cf32_le", """, "core:dataset": "../a.sigmf-data" """, "bare file name")]
    [InlineData("cf32_le", """, "core:dataset": "..\\a.sigmf-data" """, "bare file name")]
    [InlineData("cf32_le", """, "core:dataset": "gone.dat" """, "not beside it")]
    [InlineData("cf32_le", """, "core:dataset": "\ud800\ud83d\udce1\\\\ud800" """, "\uFFFD\U0001F4E1\\\\ud800")]
    [InlineData("cf32_le", """, "core:dataset": 7""", "must be text")]
    [InlineData("cf32_le", """, "core:extensions": [{"name": "packed", "version": "1.0.0", "optional": false}]""", "packed")]
    [InlineData("cf32_le", "{", "not valid JSON at line 1")]
    public void BadMetadataIsRefused(string datatype, string global, string cause) =>
        Playback.AssertRefused(WritePair("a", Metadata(datatype, 1, global), Floats(Values)), cause);

    [Fact]
    public void ANamedLinkCannotLeaveTheFolder()
    {
        Directory.CreateDirectory(Folder.PathOf("inner"));
        File.CreateSymbolicLink(Folder.PathOf("inner/link.dat"), Folder.Write("outer.dat", Floats(Values)));

        Playback.AssertRefused(
            Folder.Write("inner/a.sigmf-meta", Metadata(global: """, "core:dataset": "link.dat" """)), "outside its folder");
    }

    [Fact]
    public void AnOptionOverrulesTheMetadataWithAWarning()
    {
        Playback played = Playback.Of(
            Playback.Request(WritePair("a", Metadata("rf32_le", 4), Floats(Values))) with { Format = "cf32", Antennas = 2 });

        Assert.Equal(Values, played.Values);
        Assert.Contains("--antennas 2", Assert.Single(played.Info.Warnings));
    }

    [Theory]
    [InlineData("""{"name": "b", "hash": ""}, {"name": "a", "hash": ""}""")]
    [InlineData("""["b", ""], ["a.sigmf-meta", ""]""")]
    public void ACollectionIsAnArrayInItsOwnOrder(string streams)
    {
        WritePair("b", Metadata(), Floats(Antenna(Values, 0, 2)));
        WritePair(
            "a", Metadata(captures: """{"core:sample_start": 30, "core:global_index": 31}"""), Floats(Antenna(Values, 1, 2)));
        Playback played = Playback.Of(Folder.Write("all.sigmf-collection", Collection(streams)));

        Assert.Equal(Values, played.Values);
        Assert.Equal([(30, ReadResult.Gap(1))], played.Breaks);
        Assert.Contains("out of step", Assert.Single(played.Info.Warnings));
    }

    [Theory]
    [InlineData("""["../a", ""]""", "bare file name")]
    [InlineData("""["gone", ""]""", "not beside it")]
    [InlineData("""["a", ""], ["a", ""]""", "named once")]
    [InlineData("", "one for each antenna")]
    public void BadCollectionsAreRefused(string streams, string cause)
    {
        WritePair("a", Metadata(), Floats(Values));
        Playback.AssertRefused(Folder.Write("all.sigmf-collection", Collection(streams)), cause);
    }

    [Theory]
    [InlineData(TarEntryFormat.Pax)]
    [InlineData(TarEntryFormat.Gnu)]
    [InlineData(TarEntryFormat.Ustar)]
    public void AnArchiveIsReadInPlace(TarEntryFormat format)
    {
        string folder = new('f', 95);
        byte[] archive = Tar(
            format,
            ("README", [1]),
            ($"{folder}/a.sigmf-data", Floats(Values)),
            ($"{folder}/._a.sigmf-meta", [0, 5, 22, 7]),
            ($"{folder}/a.sigmf-meta", Encoding.UTF8.GetBytes(Metadata(antennas: 2))));

        Assert.Equal(Values, Playback.Of(Folder.Write("a.sigmf", archive)).Values);
    }

    [Fact]
    public void SeveralRecordingsInAnArchiveNeedACollection()
    {
        byte[] metadata = Encoding.UTF8.GetBytes(Metadata());
        (string, byte[])[] files =
        [
            ("a/a.sigmf-meta", metadata), ("a/a.sigmf-data", Floats(Antenna(Values, 0, 2))),
            ("b/b.sigmf-meta", metadata), ("b/b.sigmf-data", Floats(Antenna(Values, 1, 2))),
        ];
        byte[] collection = Encoding.UTF8.GetBytes(Collection("""["a", ""], ["b", ""]"""));

        Assert.Equal(Values, Playback.Of(
            Folder.Write("c.sigmf", Tar(TarEntryFormat.Pax, [.. files, ("c.sigmf-collection", collection)]))).Values);
        Playback.AssertRefused(Folder.Write("d.sigmf", Tar(TarEntryFormat.Pax, files)), "2 recordings");
    }

    private static string Collection(string streams) =>
        $$$"""{"collection": {"core:version": "1.2.0", "core:streams": [{{{streams}}}]}}""";
}
