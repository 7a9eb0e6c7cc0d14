using System.Runtime.InteropServices;
using Ncc.Embedded.Drivers.Simulation;
using Ncc.Embedded.Tests.Support;

namespace Ncc.Embedded.Tests.Commands;

public sealed class CalibrateCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    private string Calibration => _folder.PathOf("cal.json");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void ACalibrationMendsCrosstalk()
    {
        string quiet = Simulate("quiet", "--on-frames", 0, "--crosstalk", 0.2);
        string later = Simulate("later", "--on-frames", 0, "--crosstalk", 0.2, "--seed", 2);
        int Alarms(params object[] options) => NodeRun.Of(["detect", later, "--window", 256, "--output", "jsonl", .. options])
            .AssertDone().Windows.Count(window => window.GetProperty("detected").GetBoolean());

        string report = NodeRun.Of("calibrate", quiet, "--out", Calibration).AssertDone().Output.Text;

        Assert.Contains("most between antennas", report);
        Assert.Contains("self-check", report);
        Assert.InRange(Alarms(), 60, 64);
        Assert.InRange(Alarms("--calibration", Calibration), 0, 4);
    }

    [Fact]
    public void ALiveSourceIsCalibratedThoughItsProfileNamesTheFileToCome()
    {
        var run = new NodeRun("calibrate", "--config", NodeRun.VirtualProfile, "--out", Calibration, "--frames", 6000);
        (run.Variables["scene.paced"], run.Variables["scene.onFrames"], run.Variables["calibration"]) =
            ("false", "0", Calibration);

        Assert.Contains("from 6000 frames", run.AssertDone().Output.Text);
        Assert.Contains("\"rateHz\":8000", File.ReadAllText(Calibration));
    }

    [Fact]
    public void NothingIsLostToARefusal()
    {
        string quiet = Simulate("quiet", "--on-frames", 0), busy = Simulate("busy", "--snr", 5);
        NodeRun.Of("calibrate", quiet, "--out", Calibration).AssertDone();
        string first = File.ReadAllText(Calibration);

        NodeRun.Of("calibrate", quiet, "--out", Calibration).AssertRefused("--force");
        NodeRun.Of("calibrate", busy, "--out", Calibration, "--force").AssertRefused("busy", "burst");
        NodeRun.Of("calibrate", quiet, "--out", quiet, "--force").AssertRefused("not a calibration");
        NodeRun.Of("calibrate", quiet, "--out", Calibration, "--force", "--frames", 100).AssertRefused("--frames");
        NodeRun.Of("calibrate", "--out", Calibration, "--force").AssertRefused("FILE");

        Assert.Equal(first, File.ReadAllText(Calibration));
        NodeRun.Of("calibrate", quiet, "--out", Calibration, "--force", "--frames", 8000).AssertDone();
        Assert.NotEqual(first, File.ReadAllText(Calibration));
    }

    [Fact]
    public void NoiseThatComesAndGoesIsLearnedAtItsLoudestAndIsThenIdle()
    {
        string learned = WriteGatedNoise("learned", seed: 1), later = WriteGatedNoise("later", seed: 2);

        NodeRun.Of("calibrate", learned, "--antennas", 1, "--out", Calibration).AssertRefused("--loudest");
        string report =
            NodeRun.Of("calibrate", learned, "--antennas", 1, "--out", Calibration, "--loudest").AssertDone().Output.Text;
        int alarms = NodeRun.Of("detect", later, "--antennas", 1, "--calibration", Calibration, "--output", "jsonl")
            .AssertDone().Windows.Count(window => window.GetProperty("detected").GetBoolean());

        Assert.Contains("noise is about 5 dB over its quietest", report);
        Assert.Contains("\"version\":1,", File.ReadAllText(Calibration));
        Assert.InRange(alarms, 0, 6);
    }

    // 136 windows of noise that is 5 dB up for a third of every 14,000 frames.
    private string WriteGatedNoise(string name, int seed)
    {
        var values = new float[2 * 140_000];
        new RandomSource(seed).FillGaussian(values);
        float[] gated = [.. values.Select((value, at) => value * (at / 2 % 14_000 >= 9333 ? 0.01778f : 0.01f))];
        File.WriteAllBytes(_folder.PathOf($"{name}.cf32"), MemoryMarshal.AsBytes(gated.AsSpan()));
        return _folder.PathOf($"{name}.cf32");
    }

    private string Simulate(string name, params object[] options)
    {
        NodeRun.Of(["simulate", "--out", _folder.PathOf(name), "--frames", 16384, .. options]).AssertDone();
        return _folder.PathOf($"{name}.sigmf-meta");
    }
}
