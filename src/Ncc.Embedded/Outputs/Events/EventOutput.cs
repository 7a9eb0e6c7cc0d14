using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Drivers.Linux;
using Ncc.Embedded.Drivers.Outputs;

namespace Ncc.Embedded.Outputs.Events;

internal sealed record EventSettings(string Socket, string NodeName, int OccupancyPeriodMs = 60_000);

/// <summary>Sends the state, and the occupancy of each period, as JSON datagrams to whoever has bound a Unix socket.</summary>
internal sealed class EventOutput : BackgroundOutput
{
    /// <summary>An unchanged state is repeated this often, so that a receiver can take silence for a fault.</summary>
    public const int KeepAliveMs = 500;

    private readonly DatagramSocket _socket;
    private readonly EventRecords _records;
    private readonly TimeSpan _period;
    private WindowReport? _sent;
    private long _sentTimestamp;
    private StateCounts _counted;
    private long _countedTimestamp;

    public EventOutput(EventSettings settings, RunContext run)
        : base(run)
    {
        _socket = new DatagramSocket(settings.Socket);
        _records = new EventRecords(settings.NodeName, run.Time);
        _period = TimeSpan.FromMilliseconds(settings.OccupancyPeriodMs);
        _countedTimestamp = run.Time.GetTimestamp();
        SendState(WindowReport.Faulted(FaultCause.Starting));
        Start("events", pauseMs: 10);
    }

    protected override void Offer(in WindowReport newest)
    {
        if (_sent?.SaysTheSameAs(newest) != true || Run.Time.GetElapsedTime(_sentTimestamp).TotalMilliseconds >= KeepAliveMs)
        {
            SendState(newest);
        }

        if (Run.Time.GetElapsedTime(_countedTimestamp) >= _period)
        {
            SendOccupancy();
        }
    }

    protected override void Close() => _socket.Dispose();

    private void SendState(in WindowReport report)
    {
        _sent = _socket.TrySend(_records.State(report.State, report.Fault.Name())) ? report : null;
        _sentTimestamp = Run.Time.GetTimestamp();
    }

    private void SendOccupancy()
    {
        long now = Run.Time.GetTimestamp();
        var counts = StateCounts.Of(Run.Totals);
        _socket.TrySend(_records.Occupancy(counts.Since(_counted), Run.Time.GetElapsedTime(_countedTimestamp, now)));
        (_counted, _countedTimestamp) = (counts, now);
    }
}
