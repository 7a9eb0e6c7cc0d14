using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Core.Transmissions;
using Ncc.Embedded.Drivers.Linux;
using Ncc.Embedded.Drivers.Outputs;
using Ncc.Embedded.Outputs.Printing;

namespace Ncc.Embedded.Outputs.Events;

internal sealed record EventSettings(string Socket, string NodeName, int OccupancyPeriodMs = 60_000);

/// <summary>Sends states, transmissions and occupancy as JSON datagrams to whoever has bound a Unix socket.</summary>
internal sealed class EventOutput : BackgroundOutput, IOutput
{
    /// <summary>An unchanged state is repeated this often, so that a receiver can take silence for a fault.</summary>
    public const int KeepAliveMs = 500;

    private readonly DatagramSocket _socket;
    private readonly EventRecords _records;
    private readonly TimeSpan _period;
    private readonly string[] _channelNames;
    private readonly byte[] _sentLetters;
    private readonly TransmissionQueue _transmissions;
    private volatile TransmissionFields? _fields;
    private WindowReport? _sent;
    private long _sentTimestamp;
    private StateCounts _counted;
    private long _countedTimestamp;

    public EventOutput(EventSettings settings, RunContext run)
        : base(run)
    {
        _socket = new DatagramSocket(settings.Socket);
        _channelNames = [.. run.Channels.Plan.Select(channel => channel.Name)];
        _sentLetters = new byte[_channelNames.Length];
        _transmissions = new TransmissionQueue(run);
        _records = new EventRecords(settings.NodeName, _channelNames, run.Time);
        _period = TimeSpan.FromMilliseconds(settings.OccupancyPeriodMs);
        _countedTimestamp = run.Time.GetTimestamp();
        SendState(WindowReport.Faulted(FaultCause.Starting));
        Start("events", pauseMs: 10);
    }

    public bool WantsTransmissions => true;

    public void Begin(SourceInfo source, int windowFrames) => _fields = new TransmissionFields(source, _channelNames);

    public void WriteTransmission(in Transmission transmission) => _transmissions.Add(transmission);

    protected override void Offer(in WindowReport newest)
    {
        if (_sent?.SaysTheSameAs(newest) != true || Run.Time.GetElapsedTime(_sentTimestamp).TotalMilliseconds >= KeepAliveMs)
        {
            SendState(newest);
        }

        SendChannelsIfNew(ChannelsOf(newest));
        SendTransmissions();
        if (Run.Time.GetElapsedTime(_countedTimestamp) >= _period)
        {
            SendOccupancy();
        }
    }

    protected override void Close()
    {
        _socket.Dispose();
        _transmissions.Dispose();
    }

    private void SendState(in WindowReport report)
    {
        _sent = _socket.TrySend(_records.State(report.State, report.Fault.Name())) ? report : null;
        _sentTimestamp = Run.Time.GetTimestamp();

        // The channels follow each state, and so share its keep-alive.
        Array.Clear(_sentLetters);
    }

    private void SendChannelsIfNew(ReadOnlySpan<byte> letters)
    {
        if (!letters.SequenceEqual(_sentLetters) && _socket.TrySend(_records.Channels(letters)))
        {
            letters.CopyTo(_sentLetters);
        }
    }

    private void SendTransmissions()
    {
        while (_transmissions.Peek() is Transmission heard)
        {
            if (!_socket.TrySend(_records.Transmission(_fields!, heard)))
            {
                // They wait for a receiver that is behind, but are not kept for one that is away.
                if (Errno.Last != Errno.WouldBlock)
                {
                    _transmissions.Clear();
                }

                return;
            }

            _transmissions.Remove();
        }
    }

    private void SendOccupancy()
    {
        long now = Run.Time.GetTimestamp();
        var counts = StateCounts.Of(Run.Totals);
        _socket.TrySend(_records.Occupancy(counts.Since(_counted), Run.Time.GetElapsedTime(_countedTimestamp, now)));
        (_counted, _countedTimestamp) = (counts, now);
    }
}
