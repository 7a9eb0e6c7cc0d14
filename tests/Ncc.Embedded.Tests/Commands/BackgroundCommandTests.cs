using Ncc.Embedded.Tests.Support;

namespace Ncc.Embedded.Tests.Commands;

public sealed class BackgroundCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly string _scene;

    // Fifty quiet windows with a spur, and then fifty of a circular signal that no detector of one antenna can hear.
    public BackgroundCommandTests()
    {
        _scene = _folder.PathOf("scene");
        using NodeRun made = NodeRun.Of(
            "simulate", "--out", _scene, "--antennas", 1, "--rate", "102.4k", "--frames", 102_400,
            "--emitter", "ofdm:+10k:40k:snr=20:start=500ms:ramp=1ms", "--spur-at", "-30k:-20");
        made.AssertDone();
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void TheDefaultHearsPowerAndSaysWhyAndListsItsSpurs()
    {
        using NodeRun run = Detect();
        Assert.Equal(50, run.Summary.GetProperty("occupied").GetInt32());
        Assert.All(run.Windows, window =>
        {
            bool detected = window.GetProperty("detected").GetBoolean();
            Assert.Equal(detected, window.GetProperty("statistic").GetDouble() >= window.GetProperty("threshold").GetDouble());
            Assert.Equal(detected ? "band" : null, window.GetProperty("reason").GetString());
        });
        Assert.True(run.Summary.GetProperty("background").GetBoolean());
        Assert.Equal(
            -30e3, Assert.Single(run.Summary.GetProperty("spurs").EnumerateArray()).GetProperty("offsetHz").GetDouble(), 30.0);
        Assert.DoesNotContain("With one antenna", run.Error.Text);
    }

    [Theory]
    [InlineData("--background", "off")]
    [InlineData("--detector", "search")]
    public void WithoutItEachWindowIsJudgedAlone(string option, string value)
    {
        using NodeRun run = Detect(option, value);
        Assert.False(run.Summary.GetProperty("background").GetBoolean());
        Assert.InRange(run.Summary.GetProperty("occupied").GetInt32(), 0, 2);
    }

    [Fact]
    public void ANamedDetectorCanHaveIt()
    {
        using NodeRun run = Detect("--detector", "search", "--background", "on");
        Assert.Equal(50, run.Summary.GetProperty("occupied").GetInt32());
    }

    [Fact]
    public void DoctorListsTheSpurs()
    {
        const string profile = """
            {"source": "virtual", "antennas": 2, "converter": {"type": "ads131m08"},
             "scene": {"paced": false, "onFrames": 0, "spurs": ["+700:-9"]}}
            """;
        using NodeRun run = NodeRun.Of("doctor", "--config", _folder.Write("spur.json", profile));
        Assert.Matches(@"spurs +\+(699|700)\S* Hz at -\d+ dB", run.Output.Text);
    }

    private NodeRun Detect(params object[] options) =>
        NodeRun.Of(["detect", _scene, "--pfa", 1e-6, "--output", "jsonl", .. options]).AssertDone();
}
