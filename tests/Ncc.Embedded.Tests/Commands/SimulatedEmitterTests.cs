using System.Text.Json;
using Ncc.Embedded.Tests.Support;

namespace Ncc.Embedded.Tests.Commands;

public sealed class SimulatedEmitterTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void EachBurstIsAnnotatedWithItsEdgesInTheOrderOfTheirStarts()
    {
        using NodeRun run = Simulate(
            "--center", "433.92M", "--frames", 10_000, "--spur-at", "-3k:-10dB",
            "--emitter", "fsk:-20k:10k:snr=6:start=10ms:on=2000:off=30ms:ramp=1ms", "--emitter", "carrier:433.95M:start=500");
        run.AssertDone();
        JsonElement metadata = JsonElement.Parse(File.ReadAllText(_folder.PathOf("a.sigmf-meta")));

        Assert.Equal(433.92e6, metadata.GetProperty("captures")[0].GetProperty("core:frequency").GetDouble());
        Assert.Equal(
            [
                "500 9500 433950000 433950000 CARRIER SNR 0 dB",
                "1000 2000 433895000 433905000 FSK SNR 6 dB",
                "6000 2000 433895000 433905000 FSK SNR 6 dB",
            ],
            metadata.GetProperty("annotations").EnumerateArray()
                .Select(burst => string.Join(' ', burst.EnumerateObject().Select(field => field.Value))));
    }

    [Theory]
    [InlineData("--emitter", "am:+1k:1k", "KIND")]
    [InlineData("--emitter", "fm", "KIND")]
    [InlineData("--emitter", "fm:+1k", "WIDTH")]
    [InlineData("--emitter", "fm:+1k:1k:10", "snr=DB")]
    [InlineData("--emitter", "fm:+48k:10k", "within 50000 Hz")]
    [InlineData("--emitter", "fm:145M:10k", "--center")]
    [InlineData("--emitter", "fm:0:1k:on=soon", "soon")]
    [InlineData("--emitter", "fm:0:1k:on=100:ramp=60", "ramp")]
    [InlineData("--spur-at", "+1k", "F:DB")]
    public void AMistakeIsRefusedWithItsCause(string option, string value, string cause)
    {
        using NodeRun run = Simulate(option, value);

        run.AssertRefused(option, value, cause);
    }

    [Fact]
    public void TheVirtualBoardHearsEachEmitterOnItsSchedule()
    {
        using var run = new NodeRun("run", "--config", NodeRun.VirtualProfile, "--windows", 40, "--output", "jsonl")
        {
            Variables =
            {
                ["scene.paced"] = "false",
                ["scene.emitters"] = "ofdm:+1k:1k:snr=10:start=2560:on=1280, chirp:-2k:500:snr=10:start=1s",
            },
        };
        bool[] detected = [.. run.Finish().AssertDone().Windows.Select(window => window.GetProperty("detected").GetBoolean())];

        Assert.All([.. detected[11..14], .. detected[33..]], Assert.True);
        Assert.All([.. detected[2..8], .. detected[18..29]], Assert.False);
    }

    private NodeRun Simulate(params object[] args) =>
        NodeRun.Of(["simulate", "--out", _folder.PathOf("a"), "--rate", "100k", .. args]);
}
