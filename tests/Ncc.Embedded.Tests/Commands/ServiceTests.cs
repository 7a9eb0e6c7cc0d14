using System.Text.Json;
using Ncc.Embedded.Configuration;
using Ncc.Embedded.Drivers.Virtual;
using Ncc.Embedded.Tests.Support;

namespace Ncc.Embedded.Tests.Commands;

/// <summary>The commands as the systemd units run them.</summary>
public sealed class ServiceTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [LinuxFact]
    public void ABrokenConverterIsReadyAndFedButAReadThatBlocksIsNotFed()
    {
        using var systemd = new DatagramListener(_folder.PathOf("notify"));
        ChipModel? chip = null;
        using NodeRun node = new NodeRun("run", "--config", NodeRun.VirtualProfile, "--rate", 1000)
        {
            OtherVariables = { ["NOTIFY_SOCKET"] = systemd.Path, ["WATCHDOG_USEC"] = "400000" },
            Variables = { ["stallTimeoutMs"] = "600" },
            VirtualBoardMade = board => (chip = board.Chips.First()).Fault = ChipFault.MisoLow,
        }.Start();

        Assert.StartsWith("READY=1\n", systemd.Next());
        systemd.NextWith("WATCHDOG=1\nSTATUS=fault: bus-stuck");
        chip!.Fault = ChipFault.BlockedRead;
        Eventually.Holds(() => systemd.Next() == "STATUS=fault: stalled");
        chip.Fault = ChipFault.None;
        systemd.NextWith("WATCHDOG=1\nSTATUS=sensing");
        node.Interrupt().AssertDone();
        systemd.NextWith("STOPPING=1");
    }

    [LinuxFact]
    public void TheStopHookSaysFaultOnEveryOutputThatWorks()
    {
        using var terminal = new PseudoTerminal();
        using var companion = new DatagramListener(_folder.PathOf("events"));
        string metrics = _folder.Write("node.prom", "ncc_sensing{node=\"roof\"} 1\n");
        new NodeRun("fault", "--config", NodeRun.VirtualProfile)
        {
            Variables =
            {
                ["name"] = "roof", ["gpio.driver"] = "chardev", ["gpio.chip"] = "no-such-chip",
                ["uart.device"] = terminal.SlavePath, ["events.socket"] = companion.Path, ["metrics.file"] = metrics,
            },
        }.AssertRefused();

        Assert.Contains(",fault,", terminal.ReadLine());
        Assert.Contains("\"state\":\"fault\"", companion.NextWith("stopped"));
        Assert.Contains("ncc_sensing{node=\"roof\"} 0", File.ReadAllLines(metrics));
    }

    [Theory]
    [InlineData("run", "metrics.file", "/dev/null", ".prom")]
    [InlineData("run", "name", "two\nlines", "one line")]
    [InlineData("mqtt", "mqtt.topic", "site/#", "no + or #")]
    [InlineData("mqtt", "mqtt.topic", "$SYS", "no $")]
    [InlineData("mqtt", "name", "roof", "events.socket: missing")]
    public void BadSettingsAreRefused(string command, string key, string value, string words) =>
        new NodeRun(command, "--config", NodeRun.VirtualProfile) { Variables = { [key] = value } }.AssertRefused(words);

    [Theory]
    [InlineData("roof-1", "ncc", "ncc/roof-1")]
    [InlineData("a/+ #$(b)\"%", "site/x/", "site/x/a%2F%2B%20%23%24%28b%29%22%25")]
    public void ANameIsOneLevelOfTheTopic(string name, string prefix, string topic) => Assert.Equal(
        topic, MqttKeys.Read(new Settings(Layer.OfOptions([new("name", name), new("mqtt:topic", prefix)]))).NodeTopic);

    [Fact]
    public void InjectedFaultsRepeatAndNoneThatGarblesTheBusEndsInAHealthyWindow()
    {
        (JsonElement[] windows, string[] log) = RunWithFaults();
        Assert.Equal(log, RunWithFaults().Log);
        JsonElement[] reads = [.. log.Select(line => JsonElement.Parse(line))];
        Assert.Equal(8, reads.Select(read => read.GetProperty("fault").GetString()).Distinct().Count());

        HashSet<long> healthy = [.. windows.Where(window => !window.GetProperty("state").ValueEquals("fault")).Select(SampleOf)];
        Assert.InRange(healthy.Count, 200, 900);
        Assert.DoesNotContain(reads, read => read.GetProperty("fault").GetString() is not ("repeated-value" or "never-ready")
            && read.GetProperty("exposedFrames").GetDouble() >= 2 && read.GetProperty("frames").GetInt64() > 0
            && healthy.Contains(SampleOf(read)));
    }

    private static long SampleOf(JsonElement record) => record.GetProperty("sample").GetInt64();

    private (JsonElement[] Windows, string[] Log) RunWithFaults()
    {
        string log = _folder.PathOf("faults.jsonl");
        object[] options = ["--windows", 1000, "--window", 32, "--output", "jsonl"];
        NodeRun node = new NodeRun(["run", "--config", NodeRun.VirtualProfile, .. options])
        {
            Variables = { ["scene.paced"] = "false", ["scene.faults.meanGapFrames"] = "200", ["scene.faults.log"] = log },
        }.AssertDone();

        // Acquisition runs ahead of the last window by an amount that differs from run to run.
        return (node.Windows, [.. File.ReadLines(log).Take(300)]);
    }
}
