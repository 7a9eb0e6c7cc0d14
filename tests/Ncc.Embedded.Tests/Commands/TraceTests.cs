using System.Text.Json;
using Ncc.Embedded.Tests.Support;

namespace Ncc.Embedded.Tests.Commands;

public sealed class TraceTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly string _scene, _trace;

    // Fifty quiet windows at 0.01 of full scale in I and in Q, and then fifty of a signal that fills the band.
    public TraceTests()
    {
        (_scene, _trace) = (_folder.PathOf("scene"), _folder.PathOf("trace.jsonl"));
        NodeRun.Of(
            "simulate", "--out", _scene, "--antennas", 1, "--rate", "102.4k", "--frames", 102_400,
            "--emitter", "ofdm:+0:102.4k:snr=20:start=500ms").AssertDone().Dispose();
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void ItHasEachAntennasStateAndEachRegionsEvidenceForEveryWindow()
    {
        Detect("--channel", "a \"b\"=+20k:20k", "--channel", "-20k:20k").AssertDone().Dispose();
        JsonElement[] lines = [.. File.ReadLines(_trace).Select(line => JsonElement.Parse(line))];

        Assert.Equal(Enumerable.Range(0, 100), lines.Select(line => line.GetProperty("index").GetInt32()));
        foreach ((int window, string state) in new[] { (40, "usual"), (90, "raised") })
        {
            JsonElement antenna = Assert.Single(lines[window].GetProperty("antennas").EnumerateArray());
            Assert.Equal(state, antenna.GetProperty("state").GetString());
            Assert.Equal(-37, antenna.GetProperty("levelDbfs").GetDouble(), 0.3);
            Assert.InRange(antenna.GetProperty("gainDb").GetDouble(), window < 50 ? -0.5 : 3, window < 50 ? 0.5 : 21);
            JsonElement[] regions = [.. lines[window].GetProperty("regions").EnumerateArray()];
            Assert.Equal(["a \"b\"", "-20k"], regions.Select(region => region.GetProperty("name").GetString()));
            Assert.All(regions, region => Assert.Equal(state == "raised", region.GetProperty("band").GetDouble() >= 1));
        }
    }

    [Fact]
    public void ItReplacesAnEarlierTraceButNoOtherFile()
    {
        Detect().AssertDone().Dispose();
        Detect("--windows", 10, "--detector", "search").AssertDone().Dispose();
        Assert.Equal(10, File.ReadLines(_trace).Count());

        File.WriteAllText(_trace, "notes");
        Detect().AssertRefused("is no trace");
        Assert.Equal("notes", File.ReadAllText(_trace));
    }

    [Fact]
    public void ItEndsWithAWholeLineAndAWarningAtItsLimit()
    {
        using NodeRun run =
            new NodeRun("detect", _scene, "--window", 16, "--trace", _trace) { Variables = { ["trace.maxMb"] = "1" } }
            .AssertDone();
        Assert.InRange(new FileInfo(_trace).Length, 950_000, 1_000_000);
        Assert.EndsWith("}\n", File.ReadAllText(_trace), StringComparison.Ordinal);
        Assert.Contains("has reached 1 MB", run.Error.Text);
    }

    private NodeRun Detect(params object[] options) =>
        NodeRun.Of(["detect", _scene, "--pfa", 1e-6, "--trace", _trace, .. options]);
}
