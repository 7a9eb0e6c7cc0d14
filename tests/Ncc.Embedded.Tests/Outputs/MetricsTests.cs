using Ncc.Embedded.Core;
using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Outputs.Metrics;
using Ncc.Embedded.Tests.Support;

namespace Ncc.Embedded.Tests.Outputs;

public sealed class MetricsTests : IDisposable
{
    // I swings by 0.125 about 0.5, and Q by 2^-20 about -0.25.
    private static readonly float[] Window =
        [.. Enumerable.Range(0, 8)
            .SelectMany(_ => new[] { 0.625f, -0.25f + (1f / (1 << 20)), 0.375f, -0.25f - (1f / (1 << 20)) })];

    private readonly ScratchFolder _folder = new();
    private readonly ManualTime _time = new();
    private readonly RunContext _run;

    public MetricsTests() => _run = new RunContext { Options = new SensingOptions { Time = _time } };

    private string FilePath => _folder.PathOf("node.prom");

    public void Dispose() => _folder.Dispose();

    [LinuxFact]
    public void TheFileFollowsTheNodeFromStartingToStopped()
    {
        using MetricsOutput output = Open();
        AssertHolds("ncc_sensing{node=\"roof\"} 0", "ncc_occupancy_ratio{node=\"roof\"} NaN");
        Report(output, Reports.Idle);
        AssertHolds(
            "ncc_sensing{node=\"roof\"} 1",
            "ncc_updated_timestamp_seconds{node=\"roof\"} 1728000000",
            "ncc_channel_rms_ratio{node=\"roof\",antenna=\"0\",part=\"i\"} 0.125",
            "ncc_channel_rms_ratio{node=\"roof\",antenna=\"0\",part=\"q\"} 9.53674E-07",
            "ncc_channel_offset_ratio{node=\"roof\",antenna=\"0\",part=\"q\"} -0.25");

        Array.ForEach([Reports.BadCrc, Reports.Idle, Reports.Occupied, Reports.Occupied], report => _run.Totals.Count(report));
        _run.Totals.LostFrames = 77;
        Report(output, Reports.Occupied);
        _time.Advance(500);
        AssertHolds(
            "ncc_occupancy_ratio{node=\"roof\"} 0.75",
            "ncc_windows_total{node=\"roof\",state=\"idle\"} 2",
            "ncc_faults_total{node=\"roof\",cause=\"bad-crc\"} 1",
            "ncc_lost_frames_total{node=\"roof\"} 77");

        output.Stop();
        AssertHolds("ncc_sensing{node=\"roof\"} 0", "ncc_occupancy_ratio{node=\"roof\"} NaN");
        Assert.Equal([FilePath], Directory.GetFiles(_folder.Root));
        Assert.Equal(0, _run.Totals.AllocatedBytes);
    }

    [LinuxFact]
    public void AHungSensingThreadIsNotSensing()
    {
        using MetricsOutput output = Open();
        Report(output, Reports.Idle);
        AssertHolds("ncc_sensing{node=\"roof\"} 1");
        _time.Advance(1001);
        AssertHolds("ncc_sensing{node=\"roof\"} 0");
    }

    [LinuxFact]
    public void AFileThatCannotBeReplacedIsRemovedAndComesBack()
    {
        using MetricsOutput output = Open();
        Directory.CreateDirectory(FilePath + ".tmp");
        Report(output, Reports.Idle);
        Eventually.Holds(() => _run.Notices.Take()?.Contains("metrics cannot be written") == true);
        Assert.False(File.Exists(FilePath));
        Directory.Delete(FilePath + ".tmp");
        _time.Advance(500);
        Eventually.Holds(() => File.Exists(FilePath));
    }

    [LinuxFact]
    public void AMissingFolderIsRefused()
    {
        var settings = new MetricsSettings(_folder.PathOf("no/node.prom"), "roof");
        Assert.Contains(
            "no/node.prom: No such file", Assert.Throws<BadInputException>(() => new MetricsOutput(settings, _run)).Message);
    }

    [Fact]
    public void ALongAndAwkwardNameStaysOneLabelOnEveryLineOfSixteenAntennas()
    {
        string name = "a\"b\\c\n$(d) " + new string('é', 3000);
        double[] noise = [.. Enumerable.Repeat(1e-4, Limits.MaxAntennas)];
        ReadOnlySpan<byte> bytes = new MetricsText(name, _run).Write(true, 0.5, new ChannelLevel[2 * Limits.MaxAntennas], noise);
        string[] samples = [.. System.Text.Encoding.UTF8.GetString(bytes).Split('\n')[..^1].Where(line => line[0] != '#')];
        Assert.All(samples, line => Assert.Contains("{node=\"a\\\"b\\\\c\\n$(d) é", line));
        Assert.EndsWith("antenna=\"15\",part=\"q\"} 0", samples[^17]);
        Assert.Matches("^ncc_noise_dbfs.*antenna=\"15\"} -40.00$", samples[^1]);
    }

    [Fact]
    public void EachOfAThousandChannelsHasItsCountsUnderItsName()
    {
        RunContext run = ChannelRun.Of(_time, [.. ChannelRun.Names(1023).Select(name => name.PadRight(48, '€')), "a\"b\\"]);
        run.Hear("O".PadLeft(1024, 'I'));
        run.Hear(new string('F', 1024));
        string[] lines = System.Text.Encoding.UTF8.GetString(new MetricsText("roof", run).Write(true, 1, [], [])).Split('\n');
        const string start = "ncc_channel_windows_total{node=\"roof\",channel=\"a\\\"b\\\\\",state=";
        Assert.Equal([start + "\"idle\"} 0", start + "\"occupied\"} 1", start + "\"fault\"} 1", ""], lines[^4..]);
        Assert.Equal(1023, lines.Count(line => line.EndsWith("€\",state=\"idle\"} 1", StringComparison.Ordinal)));
    }

    private MetricsOutput Open()
    {
        var output = new MetricsOutput(new MetricsSettings(FilePath, "roof", PeriodMs: 500), _run);
        output.Begin(new SourceInfo { Name = "test", Format = "cf32_le", Antennas = 1 }, windowFrames: 16);
        return output;
    }

    private void Report(MetricsOutput output, WindowReport report)
    {
        _run.Totals.Count(report);
        output.Write(report, Window);
    }

    private void AssertHolds(params string[] lines) =>
        Eventually.Holds(() => !lines.Except(File.ReadAllLines(FilePath)).Any(), string.Join('\n', lines));
}
