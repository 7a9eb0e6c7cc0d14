using System.Runtime.InteropServices;
using System.Text.Json;
using Ncc.Embedded.Core.Detection;
using Ncc.Embedded.Drivers.Simulation;
using Ncc.Embedded.Tests.Support;

namespace Ncc.Embedded.Tests.Commands;

/// <summary>What <c>detect</c> prints. Five windows are quiet, five have a signal, and so on.</summary>
public sealed class DetectResultTests
{
    private const int Window = 64;
    private const int ValuesPerWindow = 2 * 2 * Window;

    [Fact]
    public void JsonLinesGivesEveryWindowInOrderAndThenTheSummary()
    {
        float[] samples = Samples(frames: (20 * Window) + 7);
        samples[12 * ValuesPerWindow] = float.NaN;
        using NodeRun run = Detect(samples, "--output", "jsonl");
        run.Variables["name"] = "roof \"north\" \\ é";
        Detector detector =
            Detector.Create(new() { Antennas = 2, WindowFrames = Window, FalseAlarmProbability = 1e-6, Kind = DetectorKind.Ncc });

        Assert.Equal(20, run.AssertDone().Windows.Length);
        Assert.All(run.Windows, (window, index) =>
        {
            string state = index == 12 ? "fault" : index / 5 % 2 == 0 ? "idle" : "occupied";
            Assert.Equal(
                (index, index * Window), (window.GetProperty("index").GetInt32(), window.GetProperty("sample").GetInt32()));
            Assert.Equal(
                (state, state == "occupied"),
                (window.GetProperty("state").GetString(), window.GetProperty("detected").GetBoolean()));
            Assert.Equal(index == 12 ? "non-finite" : null, window.GetProperty("fault").GetString());
            Assert.Equal(detector.Threshold, window.GetProperty("threshold").GetDouble(), 1e-8);
        });
        Assert.Equal(
            detector.Detect(samples.AsSpan(0, ValuesPerWindow)).Statistic,
            run.Windows[0].GetProperty("statistic").GetDouble(),
            1e-8);
        Assert.Equal(JsonValueKind.Null, run.Windows[12].GetProperty("statistic").ValueKind);
        Assert.Equal("roof \"north\" \\ é", run.Records[^1].GetProperty("name").GetString());
        Assert.Contains("\"windows\":20,\"idle\":9,\"occupied\":10,\"faulted\":1,", run.Summary.GetRawText());
        Assert.Contains("\"faults\":{\"non-finite\":1},\"lostFrames\":0,\"leftOverFrames\":7,", run.Summary.GetRawText());
    }

    [Fact]
    public void TextGivesChangesOfStateAndASummary()
    {
        using NodeRun run = Detect(Samples(15 * Window), "--rate", 640);
        string[] lines = run.AssertDone().Output.Text.Split('\n');
        Assert.Equal(
            ["seconds window state", "0.000000 0 idle", "0.500000 5 occupied", "1.000000 10 idle", ""],
            lines[..5].Select(line => string.Join(' ', line.Split(' ', StringSplitOptions.RemoveEmptyEntries).Take(3))));
        Assert.Contains("windows    15: 10 idle, 5 occupied, 0 fault", lines);
        Assert.Contains("occupancy  33.3% of healthy windows", lines);
        Assert.Contains("cf32_le (option), 2 antennas (option), 640 frames/s (option)", run.Output.Text);
    }

    [Fact]
    public void ASlowReaderOfARecordingsResultsLosesNone()
    {
        using NodeRun run = Detect(Samples(6000 * Window), "--output", "jsonl");
        run.Output.IsBlocked = true;
        run.Start();
        Thread.Sleep(300);
        run.Output.IsBlocked = false;
        Assert.Equal(
            Enumerable.Range(0, 6000), run.AssertDone().Windows.Select(window => window.GetProperty("index").GetInt32()));
    }

    [Fact]
    public void TheHoldOffComesFromTheSettings()
    {
        using NodeRun run = Detect(Samples(15 * Window), "--output", "jsonl");
        (run.Variables["holdOff.onWindows"], run.Variables["holdOff.offWindows"]) = ("2", "4");
        Assert.Equal(
            "oooiiioooooooii",
            string.Concat(run.AssertDone().Windows.Select(window => window.GetProperty("state").GetString()![0])));
    }

    [Fact]
    public void ATerminalGetsAStatusLineThatIsErasedAtTheEnd()
    {
        using var run = new NodeRun("run", "--config", NodeRun.VirtualProfile) { IsTerminal = true };
        run.Start();
        Eventually.Holds(() => run.Error.Text.Contains("% occupied", StringComparison.Ordinal));
        Assert.EndsWith("\r\e[K", run.Interrupt().AssertDone().Error.Text);
        Assert.DoesNotContain('\e', run.Output.Text);
    }

    private static float[] Samples(int frames)
    {
        var samples = new float[4 * frames];
        new Scene(new SceneSettings { Antennas = 2, SnrDb = 10, OffFrames = 5 * Window, OnFrames = 5 * Window }).Fill(samples);
        return samples;
    }

    private static NodeRun Detect(float[] samples, params object[] more) =>
        new(["detect", "-", "--format", "cf32_le", "--antennas", 2, "--window", Window, "--pfa", 1e-6,
            "--detector", "ncc", .. more])
        {
            Input = MemoryMarshal.AsBytes(samples.AsSpan()).ToArray(),
        };
}
