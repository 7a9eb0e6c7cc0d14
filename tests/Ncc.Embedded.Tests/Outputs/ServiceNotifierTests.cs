using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Outputs.Service;
using Ncc.Embedded.Tests.Support;

namespace Ncc.Embedded.Tests.Outputs;

public sealed class ServiceNotifierTests
{
    private readonly ManualTime _time = new();
    private readonly string _socket = $"@ncc-test-{Guid.NewGuid():N}";

    [LinuxFact]
    public void ANodeInFaultIsReadyAndFeedsTheWatchdogFourTimesInEachTimeout()
    {
        using var systemd = new DatagramListener(_socket);
        using ServiceNotifier notifier = Open(_socket, watchdogUs: "2000000")!;
        Assert.Empty(systemd.Drain());
        Turn(notifier, ms: 100);
        Assert.Equal(["READY=1\nWATCHDOG=1\nSTATUS=fault: starting"], systemd.Drain());
        notifier.Write(Reports.BadCrc, []);
        Turn(notifier, ms: 2000);
        Assert.Equal(Enumerable.Repeat("WATCHDOG=1\nSTATUS=fault: bad-crc", 4), systemd.Drain());
        notifier.Write(Reports.Idle, []);
        Turn(notifier, ms: 500);
        notifier.Stop();
        Assert.Equal(["WATCHDOG=1\nSTATUS=sensing", "STOPPING=1\nSTATUS=fault: stopped"], systemd.Drain());
    }

    [LinuxFact]
    public void AStallStarvesTheWatchdogButALongWindowAfterItDoesNot()
    {
        using var systemd = new DatagramListener(_socket);
        using ServiceNotifier notifier = Open(_socket)!;
        for (int second = 0; second < 5; second++)
        {
            notifier.Write(WindowReport.Faulted(FaultCause.Stalled), []);
            Turn(notifier, ms: 1100);
        }

        Assert.Equal(["READY=1\nSTATUS=fault: stalled", "STATUS=fault: stalled"], systemd.Drain().Distinct());
        Turn(notifier, ms: 2000);
        Assert.StartsWith("WATCHDOG=1", systemd.Drain()[^1]);
    }

    [LinuxFact]
    public void ReadyIsRepeatedUntilItIsTakenAndAFullSocketNeitherBlocksNorAllocates()
    {
        using ServiceNotifier notifier = Open(_socket)!;
        Turn(notifier, ms: 300);
        using var systemd = new DatagramListener(_socket);
        long before = GC.GetAllocatedBytesForCurrentThread();
        Turn(notifier, ms: 1_000_000);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.StartsWith("READY=1", systemd.Next());
    }

    [Theory]
    [InlineData(null)]
    [InlineData("")]
    [InlineData("vsock:2:1234")]
    public void WithoutAUnixSocketThereIsNoNotifier(string? socket) => Assert.Null(Open(socket));

    private ServiceNotifier? Open(string? socket, string? watchdogUs = null) => ServiceNotifier.Open(
        name => name == "NOTIFY_SOCKET" ? socket : name == "WATCHDOG_USEC" ? watchdogUs : null,
        new RunContext { Options = new SensingOptions { Time = _time } });

    private void Turn(ServiceNotifier notifier, int ms)
    {
        for (int passedMs = 0; passedMs < ms; passedMs += 100)
        {
            _time.Advance(100);
            notifier.Tick();
        }
    }
}
