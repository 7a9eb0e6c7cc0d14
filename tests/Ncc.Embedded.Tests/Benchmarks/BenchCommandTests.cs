using System.Text.Json;
using Ncc.Embedded.Benchmarks;

namespace Ncc.Embedded.Tests.Benchmarks;

// With no time to spend, bench takes its least number of iterations and windows. No test depends on how long they take.
public class BenchCommandTests
{
    [Fact]
    public void TakesItsSizesAndRateFromAProfile()
    {
        NodeRun run = Bench("--config", NodeRun.VirtualProfile, "--detector", "ncc", "--antennas", 3, "--output", "jsonl")
            .AssertDone();

        Assert.Equal(["speed", "delay"], run.Records.Select(record => Text(record, "type")));
        Assert.All(run.Records, record => Assert.Equal((3, 256), (Number(record, "antennas"), Number(record, "window"))));
        JsonElement speed = run.Records[0], delay = run.Records[1];
        Assert.Equal(1, Number(speed, "load") * Number(speed, "sensingRateHz") / 8000, 1e-3);
        Assert.InRange(Number(delay, "medianSeconds"), double.Epsilon, Number(delay, "worstSeconds"));
        Assert.Equal(3, Number(delay, "windows"));
    }

    [Theory]
    [InlineData(1, "ncc eigen search")]
    [InlineData(5, "ncc robust eigen search")]
    public void MeasuresTheDefaultAndEveryDetectorThatSuitsWithAndWithoutACalibration(int antennas, string detectors)
    {
        JsonElement[] speeds = Bench("--antennas", antennas, "--window", 128, "--output", "jsonl").AssertDone().Records[..^1];

        foreach (bool isCalibrated in new[] { false, true })
        {
            JsonElement[] half = [.. speeds.Where(record => record.GetProperty("calibrated").GetBoolean() == isCalibrated)];
            Assert.Equal(detectors.Split(' '), half.Skip(1).Select(record => Text(record, "detector")));
            Assert.Equal(half.Select((_, row) => row == 0), half.Select(record => record.GetProperty("background").GetBoolean()));
        }

        Assert.All(speeds, record => Assert.Equal(0, Number(record, "allocatedBytes")));
    }

    [Theory]
    [InlineData("on", true)]
    [InlineData("off", false)]
    public void MeasuresOnlyTheBackgroundThatIsAskedFor(string background, bool isOn)
    {
        JsonElement[] records = Bench("--background", background, "--window", 128, "--output", "jsonl").AssertDone().Records;

        Assert.Equal([isOn, isOn], records.Select(record => record.GetProperty("background").GetBoolean()));
        Assert.All(records, record => Assert.Equal(0, Number(record, "allocatedBytes")));
    }

    [Fact]
    public void MeasuresTheChannelsThatAreNamed()
    {
        JsonElement[] records = Bench("--rate", "1M", "--channel", "-200k:100k:3", "--output", "jsonl").AssertDone().Records;

        Assert.Equal([3, 3], records.Select(record => Number(record, "channels")));
        Assert.All(records, record => Assert.Equal(0, Number(record, "allocatedBytes")));
    }

    [Fact]
    public void PrintsATableForPeople()
    {
        string text = Bench("--detector", "ncc", "--window", 64).AssertDone().Output.Text;

        Assert.StartsWith("4 antennas, windows of 64 frames", text);
        Assert.Matches(@"\nncc +[\d,]+ +[\d,]+ +0\n", text);
        Assert.Matches(@"GPIO line with ncc: median [\d,]+ us, worst [\d,]+ us in 3 windows\n$", text);
    }

    [Theory]
    [InlineData("--seconds", "soon")]
    [InlineData("--seconds", "-1")]
    [InlineData("--antennas", "17")]
    [InlineData("--window", "15")]
    public void RefusesABadOption(string option, string value) => NodeRun.Of("bench", option, value).AssertRefused(option, value);

    [Fact]
    public void ABenchmarkCaseReportsWhatItAllocates()
    {
        byte[] kept = [];
        BenchmarkCase wasteful = new("wasteful", () => (kept = new byte[1000]).Length), frugal = new("frugal", () => kept.Length);

        BenchmarkCase.RunInterleaved([wasteful, frugal], TimeSpan.Zero);

        Assert.InRange(wasteful.AllocatedBytes, 3000, long.MaxValue);
        Assert.Equal(0, frugal.AllocatedBytes);
    }

    private static NodeRun Bench(params object[] args) => NodeRun.Of(["bench", "--seconds", 0, .. args]);

    private static string? Text(JsonElement record, string name) => record.GetProperty(name).GetString();

    private static double Number(JsonElement record, string name) => record.GetProperty(name).GetDouble();
}
