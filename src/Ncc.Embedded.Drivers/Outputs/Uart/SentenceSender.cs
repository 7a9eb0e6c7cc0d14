using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Core.Text;
using Ncc.Embedded.Drivers.Buses;

namespace Ncc.Embedded.Drivers.Outputs.Uart;

/// <summary>Decides when a sentence goes out: at a change, as a keep-alive, and never behind one that has not left.</summary>
internal sealed class SentenceSender(ISerialLine line, UartSettings settings, RunContext run)
{
    private const int PollMs = 2;
    private const int LongestWaitMs = 100;
    private const int RetryMs = 250;

    private readonly string _failureNotice = $"{settings.Device}: the UART is unplugged or does not drain. Sensing goes on.";
    private readonly TextBuffer _text = new(Sentence.MaxBytes + 2);

    private WindowReport? _sent;
    private long _triedTimestamp;
    private ushort _sequence;
    private bool _isFailing;
    private bool _wasCut;

    /// <summary>Twice the longest sentence at ten bits a byte, and a margin for a USB adapter.</summary>
    public int DrainLimitMs { get; } = (2 * 10 * 1000 * Sentence.MaxBytes / settings.Baud) + 200;

    /// <summary>
    /// Sends the report if it is due and the line is free. Returns the milliseconds until it should be called again.
    /// </summary>
    public int Offer(in WindowReport report)
    {
        double sinceMs = run.Time.GetElapsedTime(_triedTimestamp).TotalMilliseconds;
        double dueMs = _sent is not { } sent ? (_isFailing ? RetryMs : 0) : sent.SaysTheSameAs(report) ? settings.KeepAliveMs : 0;
        if (sinceMs < dueMs)
        {
            return (int)Math.Min(Math.Ceiling(dueMs - sinceMs), LongestWaitMs);
        }

        bool isBusy = line.PendingBytes > 0;
        if (isBusy && sinceMs < DrainLimitMs)
        {
            return PollMs;
        }

        if (isBusy)
        {
            Fail();
        }

        Send(report);
        _isFailing &= isBusy || _sent is null;
        return 0;
    }

    /// <summary>Sends the report now, behind whatever has not left.</summary>
    public void Send(in WindowReport report)
    {
        _triedTimestamp = run.Time.GetTimestamp();
        _text.Clear();
        // Ending a sentence that was cut short keeps a reader of lines from losing this one with it.
        _text.Add(_wasCut ? "\r\n" : "");
        Sentence.Add(_text, _sequence++, report);
        int written = line.TryReopen() ? line.Write(_text.Bytes) : 0;
        _wasCut = written < _text.Length && (written > 0 || _wasCut);
        _sent = report;
        if (written < _text.Length)
        {
            Fail();
        }
    }

    /// <summary>Waits for what was sent to leave, since closing the line throws it away.</summary>
    public void Drain()
    {
        for (int waitedMs = 0; waitedMs < DrainLimitMs && line.PendingBytes > 0; waitedMs += PollMs)
        {
            Thread.Sleep(PollMs);
        }
    }

    private void Fail()
    {
        _wasCut |= line.PendingBytes > 0;
        line.DiscardPending();
        _sent = null;
        if (!_isFailing)
        {
            _isFailing = true;
            run.Totals.UartFailures++;
            run.Notices.Post(_failureNotice);
        }
    }
}
