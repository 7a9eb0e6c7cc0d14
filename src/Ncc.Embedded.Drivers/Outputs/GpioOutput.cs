using System.Device.Gpio;
using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Drivers.Buses;

namespace Ncc.Embedded.Drivers.Outputs;

internal readonly record struct SignalLine(int Number, bool IsActiveLow = false);

/// <summary>The lines that show the state. Each may be left out.</summary>
internal sealed record SignalLines(SignalLine? Occupied, SignalLine? Idle, SignalLine? Fault, SignalLine? Heartbeat)
{
    /// <summary>For the first channels, in their order. They share the fault line and the heartbeat.</summary>
    public SignalLine[] ChannelsOccupied { get; init; } = [];

    public SignalLine[] ChannelsIdle { get; init; } = [];

    /// <summary>The channels that have a line.</summary>
    public int Channels => Math.Max(ChannelsOccupied.Length, ChannelsIdle.Length);

    public bool IsEmpty => (Occupied ?? Idle ?? Fault ?? Heartbeat) is null && Channels == 0;
}

/// <summary>Shows the state on GPIO lines, straight from the sensing thread, since a write takes microseconds.</summary>
internal sealed class GpioOutput : IOutput
{
    private const string FailureNotice = "gpio: a line cannot be written, so its level may be wrong. The node keeps trying.";

    private readonly RunContext _run;
    private readonly Signal? _fault, _heartbeat;
    private readonly Signal[] _all;

    // In these three, the node's own comes first and then each channel's.
    private readonly Signal?[] _idle, _occupied;
    private readonly ChannelState[] _states;

    private bool _isFailing;

    public GpioOutput(GpioDriver driver, SignalLines lines, RunContext run)
    {
        _run = run;
        _states = new ChannelState[1 + lines.Channels];
        _idle = OpenEach(lines.Idle, lines.ChannelsIdle);
        _fault = Signal.Open(driver, lines.Fault, isActive: true);
        _occupied = OpenEach(lines.Occupied, lines.ChannelsOccupied);
        _heartbeat = Signal.Open(driver, lines.Heartbeat, isActive: false);
        _all = [.. _idle.Append(_fault).Concat(_occupied).Append(_heartbeat).OfType<Signal>()];

        Signal?[] OpenEach(SignalLine? node, SignalLine[] channels) =>
            [Signal.Open(driver, node, isActive: false), .. channels.Select(line => Signal.Open(driver, line, isActive: false))];
    }

    public void Write(in WindowReport report, ReadOnlySpan<float> samples)
    {
        // A channel that alone cannot tell has no fault line to say so. With all its lines off it could pass for idle.
        ReadOnlySpan<ChannelResult> channels = _run.Channels.Results;
        Array.Fill(_states, report.State);
        for (int channel = 0; channel < _states.Length - 1 && report.State != ChannelState.Fault; channel++)
        {
            bool isIdle = channel < channels.Length && channels[channel].State == ChannelState.Idle;
            _states[1 + channel] = isIdle ? ChannelState.Idle : ChannelState.Occupied;
        }

        Show(rewrites: false);
    }

    public void Tick()
    {
        if (_isFailing)
        {
            Recover();
        }

        bool hasFailed = false;
        foreach (Signal signal in _all)
        {
            hasFailed |= signal.Line.HasFailed;
        }

        if (hasFailed && !_isFailing)
        {
            _run.Totals.GpioFailures++;
            _run.Notices.Post(FailureNotice);
        }

        // The heartbeat vouches for the other lines, so it stops when one of them cannot be trusted.
        _isFailing = hasFailed;
        _heartbeat?.Set(!hasFailed && !_heartbeat.IsActive);
    }

    public void Stop()
    {
        Array.Fill(_states, ChannelState.Fault);
        Show(rewrites: true);
        _heartbeat?.Set(false);
    }

    public void Dispose() => Array.ForEach(_all, signal => signal.Line.Dispose());

    private void Recover()
    {
        foreach (Signal signal in _all)
        {
            signal.Line.TryRecover();
        }

        Show(rewrites: true);
    }

    // Idle goes off first and comes on last, so that it is never seen together with another state.
    private void Show(bool rewrites)
    {
        bool isFault = _states[0] == ChannelState.Fault;
        Switch(_idle, ChannelState.Idle, isActive: false, rewrites);

        // A reader of only the occupied and fault lines takes both off for idle, so the new one comes on before the old goes off.
        if (isFault)
        {
            _fault?.Set(true, rewrites);
        }

        Switch(_occupied, ChannelState.Occupied, isActive: true, rewrites);
        Switch(_occupied, ChannelState.Occupied, isActive: false, rewrites);
        if (!isFault)
        {
            _fault?.Set(false, rewrites);
        }

        Switch(_idle, ChannelState.Idle, isActive: true, rewrites);
    }

    // Sets only those lines of one kind that are to take the given level.
    private void Switch(Signal?[] signals, ChannelState shown, bool isActive, bool rewrites)
    {
        for (int at = 0; at < signals.Length; at++)
        {
            if ((_states[at] == shown) == isActive)
            {
                signals[at]?.Set(isActive, rewrites);
            }
        }
    }

    private sealed class Signal(GpioLine line, bool isActiveLow, bool startsActive)
    {
        public GpioLine Line => line;

        public bool IsActive { get; private set; } = startsActive;

        public static Signal? Open(GpioDriver driver, SignalLine? wanted, bool isActive) => wanted is { } signal
            ? new Signal(GpioLine.OpenOutput(driver, signal.Number, isActive != signal.IsActiveLow), signal.IsActiveLow, isActive)
            : null;

        public void Set(bool isActive, bool rewrites = true)
        {
            if (rewrites || isActive != IsActive)
            {
                IsActive = isActive;
                line.Write(isActive != isActiveLow);
            }
        }
    }
}
