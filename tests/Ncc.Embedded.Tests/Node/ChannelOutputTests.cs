using Ncc.Embedded.Drivers.Virtual;
using Ncc.Embedded.Tests.Support;

namespace Ncc.Embedded.Tests.Node;

/// <summary>Named channels, from the command line to every output at once.</summary>
[Collection(nameof(AllocationTests))]
public sealed class ChannelOutputTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [LinuxFact]
    public void FlickeringChannelsReachEveryOutputWithNothingAllocated()
    {
        // Under the JIT the first call of a method can allocate.
        Flicker();
        Assert.Equal(0, Flicker());
    }

    [LinuxFact]
    public void TheStopHookSaysFaultOfEveryChannel()
    {
        using var terminal = new PseudoTerminal();
        using var companion = new DatagramListener(_folder.PathOf("events"));
        using NodeRun hook = new NodeRun("fault", "--config", NodeRun.VirtualProfile, "--channel", "-3k:100:60")
        {
            Variables = { ["uart.device"] = terminal.SlavePath, ["events.socket"] = companion.Path },
        }.AssertDone();

        Assert.Contains($"\"{new string('F', 60)}\"", companion.NextWith("states"));
        Eventually.Holds(() => terminal.ReadLine()!.Contains($",1,{new string('F', 50)}*"));
        Eventually.Holds(() => terminal.ReadLine()!.Contains(",51,FFFFFFFFFF*"));
    }

    [LinuxTheory]
    [InlineData("+1k:500", "gpio.channels.idle", "5,6", "more lines (2) than channels (1)")]
    [InlineData("+1k:500", "gpio.channels.idle", "22", "line 22 is already gpio.occupied.line")]
    [InlineData("-3k:20:300", "uart.baud", "4800", "set uart.keepAliveMs to 1925 or more")]
    public void OutputsThatDoNotSuitTheChannelsAreRefused(string channels, string key, string value, string words)
    {
        using var terminal = new PseudoTerminal();
        new NodeRun("run", "--config", NodeRun.VirtualProfile, "--channel", channels)
        {
            Variables = { [key] = value, ["uart.device"] = terminal.SlavePath },
        }.AssertRefused(words);
    }

    private long Flicker()
    {
        using var terminal = new PseudoTerminal();
        using var companion = new DatagramListener($"@ncc-test-{Guid.NewGuid():N}");
        string metrics = _folder.PathOf("node.prom");
        int changes = 0;
        using NodeRun node = new NodeRun(
            "run", "--config", NodeRun.VirtualProfile, "--channel", "band=+1k:1k:2", "--pfa", 0.2, "--output", "jsonl")
        {
            Variables =
            {
                ["scene.emitters"] = "qpsk:+2k:500:snr=10:start=200ms:on=100ms:off=200ms", ["gpio.channels.occupied"] = "5,6",
                ["uart.device"] = terminal.SlavePath, ["events.socket"] = companion.Path, ["metrics.file"] = metrics,
                ["stallTimeoutMs"] = "10000",
            },
            Output = new CapturedStream(4 << 20),
            IsTerminal = true,
            VirtualBoardMade = (VirtualBoard board) => board.Lines.Listen(6, _ => Interlocked.Increment(ref changes)),
        }.Start();

        Eventually.Holds(() => terminal.ReadLine()!.Contains(",1,IO*"));
        companion.NextWith("\"states\":\"IO\"");
        companion.NextWith("\"channel\":\"band-2\"");
        Eventually.Holds(() => Volatile.Read(ref changes) > 2 && node.Error.Text.Contains("band-2   occupied"));
        node.Interrupt().AssertDone();
        Assert.Matches("channel=\"band-2\",state=\"occupied\"} [1-9]", File.ReadAllText(metrics));
        return node.Summary.GetProperty("allocatedBytes").GetInt64();
    }
}
