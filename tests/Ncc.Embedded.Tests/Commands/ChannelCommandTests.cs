using System.Text.Json;
using Ncc.Embedded.Configuration;
using Ncc.Embedded.Core;
using Ncc.Embedded.Core.Channels;
using Ncc.Embedded.Tests.Support;

namespace Ncc.Embedded.Tests.Commands;

public sealed class ChannelCommandTests : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory();

    [Fact]
    public void AProfileGivesChannelsAsTextOrAsGroupsInOrder() => Assert.Equal(
        [
            new("446.00625M", 446_006_250, false, 12_500), new("446.03125M", 446_031_250, false, 12_500),
            new("-20k", -20_000, true, 5_000), new("a=b, \"c\"", 145_500_000, false, 12_500),
            new("x-1", 1_000, true, 500), new Channel("x-2", 1_500, true, 500),
        ],
        Read("""
            ["446.00625M:12,5k:2:25k", "-20 kHz:5k", {"name": "a=b, \"c\"", "frequency": 145.5e6, "widthHz": "12.5k"},
             {"name": "x", "offset": 1000, "width": 500, "count": 2}]
            """));

    [Theory]
    [InlineData("\"+1k:1k, +3k:1k\"", 2)]
    [InlineData("{\"offset\": \"-1k\", \"width\": \"1k\"}", 1)]
    [InlineData("[\"+0:1k:1024\"]", 1024)]
    [InlineData("[]", 0)]
    public void OtherShapesOfTheListAreTaken(string json, int count) => Assert.Equal(count, Read(json).Count);

    [Theory]
    [InlineData("[\"446M\"]", "F:WIDTH")]
    [InlineData("[\"446M:0\"]", "above 0")]
    [InlineData("[\"446M:12,500\"]", "comma")]
    [InlineData("[\"446M:1k:2.5\"]", "whole number")]
    [InlineData("[\"1M:1k:1024\", \"5M:1k\"]", "more than 1024")]
    [InlineData("[\"a=1M:1k\", \"A=2M:1k\"]", "two channels are called A")]
    [InlineData("[\"=1M:1k\"]", "1 to 48")]
    [InlineData("[\"a\\n=1M:1k\"]", "one line")]
    [InlineData("[{\"frequency\": \"1M\", \"widht\": \"1k\"}]", "Did you mean width?")]
    [InlineData("[{\"name\": \"a\", \"width\": \"1k\"}]", "channel a needs a frequency or an offset")]
    public void ABadEntryIsRefusedWithItsCause(string json, string cause) =>
        Assert.Contains(cause, Assert.Throws<BadInputException>(() => Read(json)).Message);

    [Theory]
    [InlineData("--channel 7.05M:2k", "7.049M to 7.051M is outside the band, which is 7.032M to 7.048M", "tuned to 7.05M")]
    [InlineData("--channel +8k:2k", "-8k to +8k", "rate of 18k")]
    [InlineData("--channel 2k:1k", "outside", "give it a sign: +2k")]
    [InlineData("--channel +1k:100 --window 1024", "5120 frames or more", "width of 500 or more")]
    [InlineData("--channel +1k:0.1", "too narrow", "lower rate")]
    [InlineData("--pfa 0.1 --false-alarms-per-hour 1", "--false-alarms-per-hour", "Keep one")]
    [InlineData("--false-alarms-per-hour 1e6", "decisions an hour", "Use ")]
    public void WhatCannotWorkIsRefusedWithWhatWould(string options, string cause, string remedy)
    {
        using NodeRun run = Run(options);
        run.AssertRefused(cause, remedy);
    }

    [Fact]
    public void TheVirtualProfileHearsEachEmitterInItsOwnChannel()
    {
        using NodeRun run = Run("--windows 48 --output jsonl").AssertDone();
        string Occupied(int window) => string.Join(' ', run.Windows[window].GetProperty("channels").EnumerateArray()
            .Where(channel => channel.GetProperty("state").ValueEquals("occupied"))
            .Select(channel => channel.GetProperty("name")));
        Assert.Equal(
            ["", "beacon", "beacon voice", "voice data", "beacon weak"], new[] { 2, 5, 10, 17, 37 }.Select(Occupied));
        Assert.DoesNotContain("warning", run.Error.Text, StringComparison.OrdinalIgnoreCase);

        JsonElement summary = run.Summary, free = summary.GetProperty("channels")[2];
        Assert.Equal(1, summary.GetProperty("falseAlarmsPerHour").GetDouble(), 1e-9);
        Assert.Equal(2048.0 / 16_000 / 3600 / 5, summary.GetProperty("pfa").GetDouble(), 1e-15);
        Assert.Equal(
            (7_040_500, 500, 48, 0),
            (Number(free, "frequencyHz"), Number(free, "offsetHz"), Number(free, "idle"), Number(free, "occupancy")));
    }

    [Fact]
    public void ALongListOfAwkwardNamesStaysValidJson()
    {
        string name = "\"\\<\u00E9" + new string('\u4E2D', 39);
        using var run = new NodeRun(
            "run", "--config", NodeRun.VirtualProfile, "--channel", $"{name}=-3k:1k:200:25", "--windows", 2, "--output", "jsonl")
        {
            Variables = { ["scene.paced"] = "false" },
            Output = new CapturedStream(1 << 20),
        };
        Assert.Equal($"{name}-200", run.AssertDone().Windows[1].GetProperty("channels")[199].GetProperty("name").GetString());
    }

    [Theory]
    [InlineData("--pfa", "0.001", "about 112 false alarms an hour")]
    [InlineData("--false-alarms-per-hour", "0.25", "about 0.25 false alarms an hour: one in 4 hours")]
    public void TheSummarySaysWhatPfaMeansWithNoChannelsToo(string option, string value, string meaning)
    {
        using var run = new NodeRun("run", "--config", NodeRun.VirtualProfile, "--windows", 1, option, value);
        Assert.Contains(meaning, run.AssertDone().Output.Text);
    }

    public void Dispose() => _folder.Delete(recursive: true);

    private static double Number(JsonElement record, string field) => record.GetProperty(field).GetDouble();

    private static NodeRun Run(string options) =>
        new(["run", "--config", Repository.PathOf("boards/virtual-channels.json"), .. options.Split(' ')])
        {
            Variables = { ["scene.paced"] = "false", ["gpio.channels"] = "" },
        };

    private IReadOnlyList<Channel> Read(string json)
    {
        string path = Path.Combine(_folder.FullName, "node.json");
        File.WriteAllText(path, $"{{\"channels\": {json}}}");
        return ChannelKeys.Read(new Settings(Layer.OfProfile(path)));
    }
}
