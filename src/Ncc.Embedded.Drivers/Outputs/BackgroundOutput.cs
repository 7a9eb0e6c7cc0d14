using Ncc.Embedded.Core.Sensing;

namespace Ncc.Embedded.Drivers.Outputs;

/// <summary>An output that passes on the newest state from a thread of its own, last of all that the node has stopped.</summary>
internal abstract class BackgroundOutput(RunContext run) : IOutput
{
    private const int LastWordMs = 1000;

    private readonly NewestReport _newest = new(run);
    private Worker? _worker;

    protected RunContext Run => run;

    public virtual void Write(in WindowReport report, ReadOnlySpan<float> samples) => _newest.Write(report);

    public void Tick() => _newest.Tick();

    public void Stop() => _newest.Stop();

    public void Dispose()
    {
        Stop();
        if (_worker?.Join(LastWordMs) != false)
        {
            Close();
            _newest.Dispose();
        }
    }

    /// <param name="name">The thread's name.</param>
    /// <param name="pauseMs">The rest after each offer, which bounds the work that a flickering state can cause.</param>
    protected void Start(string name, int pauseMs) => _worker = new Worker(
        name, run.Totals, () => Step(pauseMs), afterFailure: () => Offer(WindowReport.Faulted(FaultCause.Stopped)));

    /// <summary>Called at each change, and at least every 100 ms after the pause.</summary>
    protected abstract void Offer(in WindowReport newest);

    /// <inheritdoc cref="NewestChannels.Read"/>
    protected ReadOnlySpan<byte> ChannelsOf(in WindowReport newest) => _newest.ReadChannels(newest);

    protected virtual void Close()
    {
    }

    private bool Step(int pauseMs)
    {
        WindowReport newest = _newest.Read();
        Offer(newest);
        if (newest.Fault == FaultCause.Stopped)
        {
            return false;
        }

        Thread.Sleep(pauseMs);
        _newest.WaitForChange(100);
        return true;
    }
}
