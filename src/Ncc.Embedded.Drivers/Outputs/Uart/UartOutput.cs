using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Drivers.Buses;

namespace Ncc.Embedded.Drivers.Outputs.Uart;

internal sealed record UartSettings(string Device, int Baud = 115_200, int KeepAliveMs = 1000);

/// <summary>Sends the newest state on a serial line, from a thread of its own.</summary>
internal sealed class UartOutput : IOutput
{
    private const int LastSentenceMs = 500;

    private readonly ISerialLine _line;
    private readonly NewestReport _newest;
    private readonly SentenceSender _sender;
    private readonly Worker _worker;

    /// <summary>Takes over the line.</summary>
    public UartOutput(ISerialLine line, UartSettings settings, RunContext run)
    {
        _line = line;
        _newest = new NewestReport(run);
        _sender = new SentenceSender(line, settings, run);
        _sender.Send(_newest.Read());
        _worker = new Worker("uart", run.Totals, Step, afterFailure: SayStopped);
    }

    public void Write(in WindowReport report, ReadOnlySpan<float> samples) => _newest.Write(report);

    public void Tick() => _newest.Tick();

    public void Stop() => _newest.Stop();

    public void Dispose()
    {
        Stop();
        if (_worker.Join(LastSentenceMs + _sender.LastLimitMs))
        {
            _line.Dispose();
            _newest.Dispose();
        }
    }

    private bool Step()
    {
        WindowReport report = _newest.Read();
        if (report.Fault == FaultCause.Stopped)
        {
            SayStopped();
            return false;
        }

        _newest.WaitForChange(_sender.Offer(report, _newest.ReadChannels(report)));
        return true;
    }

    private void SayStopped()
    {
        var stopped = WindowReport.Faulted(FaultCause.Stopped);
        _sender.SendLast(stopped, _newest.ReadChannels(stopped));
    }
}
