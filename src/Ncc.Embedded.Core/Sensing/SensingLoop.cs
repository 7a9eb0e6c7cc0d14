using System.Diagnostics;
using Ncc.Embedded.Core.Detection;

namespace Ncc.Embedded.Core.Sensing;

/// <summary>The one loop behind converters, files and streams: windows from a source in, reports to the outputs out.</summary>
internal sealed class SensingLoop : IDisposable
{
    // Longer than a source's try at connecting, so that it is closed in order.
    private const int AcquisitionJoinMs = 1000;
    private static readonly TimeSpan TickPeriod = TimeSpan.FromMilliseconds(100);

    private readonly ISampleSource _source;
    private readonly IOutput[] _outputs;
    private readonly SensingOptions _options;
    private readonly RunTotals _totals;
    private readonly TimeProvider _time;
    private readonly Freshness _freshness;
    private readonly bool _isLive;
    private readonly bool _readsItself;
    private readonly WindowRing _ring;
    private readonly Acquisition _acquisition;
    private readonly WindowJudge _judge;
    private readonly StopSignal _stopAcquisition = new();
    private long _tickTimestamp;
    private long _stallTimestamp;
    private long? _expiryTimestamp;
    private long _nextSample;
    private bool _sourceIsStuck;

    /// <summary>Takes over the source. The outputs remain the caller's.</summary>
    public SensingLoop(ISampleSource source, IOccupancyTest test, IOutput[] outputs, RunTotals totals, SensingOptions options)
    {
        _source = source;
        _outputs = outputs;
        _options = options;
        _totals = totals;
        _time = options.Time;
        _freshness = Freshness.Of(source.Info, test.WindowFrames, options);
        _isLive = source.Info.Kind.IsLive();
        // Handing a window to another core costs more than decoding it does, and reading a file never blocks for long.
        _readsItself = source.Info.Kind == InputKind.File;
        int? slots = _readsItself ? 1 : options.RingWindows;
        int burstWindows = source.Info.BurstFrames / test.WindowFrames;
        _ring = new WindowRing(2 * test.Antennas * test.WindowFrames, urgent: _isLive, slots, burstWindows);
        _acquisition = new Acquisition(source, _ring, totals, _time, _freshness);
        _judge = new WindowJudge(
            test, source.Info.ClipLevel, new HoldOff(options.OnWindows, options.OffWindows), ChannelHoldOffs.For(options));
    }

    /// <summary>Senses on the calling thread until the source ends, a thread fails or <paramref name="stop"/> is set.</summary>
    public void Run(StopSignal stop)
    {
        _tickTimestamp = _stallTimestamp = _time.GetTimestamp();
        Worker? acquiring = _readsItself ? null : new Worker("acquisition", _totals, Acquire, _options.PrepareAcquisition);
        try
        {
            Worker.Repeat(_totals, () => !stop.IsSet && GoesOn(acquiring) && Step(acquiring));
        }
        finally
        {
            _stopAcquisition.Set();
            foreach (IOutput output in _outputs)
            {
                output.Stop();
            }

            _sourceIsStuck = acquiring?.Join(AcquisitionJoinMs) == false;
        }

        acquiring?.ThrowIfFailed();
    }

    public void Dispose()
    {
        // Closing what a blocked read still uses could block too. The process's exit reclaims it.
        if (!_sourceIsStuck)
        {
            _source.Dispose();
            _ring.Dispose();
        }
    }

    private bool Acquire()
    {
        bool goesOn = !_stopAcquisition.IsSet && _acquisition.Step();
        if (!goesOn)
        {
            _stopAcquisition.Set();
            _ring.Queue.WakeReader();
        }

        return goesOn;
    }

    // What a source delivered before it failed is still judged.
    private bool GoesOn(Worker? acquiring) =>
        _totals.Windows < _options.MaxWindows && (_totals.FailedWorker ?? acquiring) == acquiring;

    private bool Step(Worker? acquiring) => acquiring is null ? StepAlone() : StepBehind(acquiring);

    private bool StepAlone()
    {
        bool goesOn = _acquisition.Step();
        if (_ring.Queue.HasItem)
        {
            SenseOldest();
            TickIfDue();
        }

        return goesOn;
    }

    private bool StepBehind(Worker acquiring)
    {
        // Read before the ring, so that windows published just before the end are still taken.
        bool sourceHasEnded = _stopAcquisition.IsSet || acquiring.HasEnded;
        if (sourceHasEnded && !_ring.Queue.HasItem)
        {
            return false;
        }

        if (_ring.Queue.WaitForItem())
        {
            SenseOldest();
        }
        else if (_isLive && HasStalled())
        {
            _stallTimestamp = _time.GetTimestamp();
            Emit(WindowReport.Faulted(FaultCause.Stalled) with { Sample = _nextSample }, []);
        }

        TickIfDue();
        return true;
    }

    private void SenseOldest()
    {
        WindowHeader header = _ring.OldestHeader;
        FaultCause fault = FaultOf(header);
        WindowReport report =
            fault == FaultCause.None ? _judge.Examine(_ring.Oldest, header.FollowsGap, header.IsOverdriven) : default;

        // Asked again, because the thread may have been held up in the detector.
        fault = FaultOf(header);
        report = fault == FaultCause.None ? report : WindowReport.Faulted(fault);
        ReadOnlySpan<float> samples = fault == FaultCause.None ? _ring.Oldest : [];
        long? expiry = _isLive && report.Fault == FaultCause.None ? header.CompletedTimestamp + _freshness.WindowTicks : null;
        Emit(report with { Sample = header.Sample, FollowsGap = header.FollowsGap, ExpiryTimestamp = expiry }, samples);
        _nextSample = header.Sample + (samples.Length / (2 * _source.Info.Antennas));
        _ring.Queue.Release();
    }

    private FaultCause FaultOf(in WindowHeader header) =>
        _isLive && header.Fault == FaultCause.None && IsOverdue(header.CompletedTimestamp) ? FaultCause.Stale : header.Fault;

    // A source that trickles is never silent, but lets the last window's state expire.
    private bool HasStalled() =>
        _time.GetTimestamp() > _expiryTimestamp || IsOverdue(Math.Max(_acquisition.ProgressTimestamp, _stallTimestamp));

    private bool IsOverdue(long sinceTimestamp) => _time.GetTimestamp() - sinceTimestamp > _freshness.StallTicks;

    private void Emit(WindowReport report, ReadOnlySpan<float> samples)
    {
        DateTime? timeUtc = _isLive ? _time.GetUtcNow().UtcDateTime : null;
        report = _judge.Conclude(report) with { Index = _totals.Windows, TimeUtc = timeUtc };
        Debug.Assert(report.State == ChannelState.Fault == (report.Fault != FaultCause.None), "Only a fault has a cause.");
        Debug.Assert(report.State == ChannelState.Fault || !samples.IsEmpty, "A state was given to no samples.");
        Debug.Assert(report.State != ChannelState.Idle || double.IsFinite(report.Statistic), "Idle rests on no statistic.");
        Debug.Assert(report.State != ChannelState.Idle || !_isLive || report.ExpiryTimestamp is not null, "Idle never expires.");
        _expiryTimestamp = report.ExpiryTimestamp;
        _totals.Count(report);
        foreach (IOutput output in _outputs)
        {
            output.Write(report, samples);
        }
    }

    private void TickIfDue()
    {
        long now = _time.GetTimestamp();
        if (_time.GetElapsedTime(_tickTimestamp, now) >= TickPeriod)
        {
            _tickTimestamp = now;
            foreach (IOutput output in _outputs)
            {
                output.Tick();
            }
        }
    }
}
