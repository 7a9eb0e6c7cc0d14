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
    private readonly ChannelSentences _channels = new(run.Channels.Count, settings, run.Time);

    private WindowReport? _sent;
    private long _triedTimestamp;
    private long _writtenTimestamp;
    private bool _isChannelsTurn;
    private ushort _sequence;
    private bool _isFailing;
    private bool _wasCut;

    /// <summary>Twice the longest sentence at ten bits a byte, and a margin for a USB adapter.</summary>
    private int DrainLimitMs => (2 * 10 * 1000 * Sentence.MaxBytes / settings.Baud) + 200;

    /// <summary>How long <see cref="SendLast"/> may wait for the line.</summary>
    public int LastLimitMs => DrainLimitMs + ChannelSentences.RoundMs(run.Channels.Count, settings.Baud);

    /// <summary>
    /// Sends one sentence if one is due and the line is free. Returns the milliseconds until it should be called again.
    /// </summary>
    public int Offer(in WindowReport report, ReadOnlySpan<byte> letters = default)
    {
        double dueMs = _sent is not { } sent ? (_isFailing ? RetryMs : 0) : sent.SaysTheSameAs(report) ? settings.KeepAliveMs : 0;
        double reportWaitMs = dueMs - run.Time.GetElapsedTime(_triedTimestamp).TotalMilliseconds;
        // Only the node's own sentence tries a line that has failed.
        (int group, double groupWaitMs) = _isFailing ? (0, double.PositiveInfinity) : _channels.Next(letters);
        if (Math.Min(reportWaitMs, groupWaitMs) is > 0 and double waitMs)
        {
            return (int)Math.Min(Math.Ceiling(waitMs), LongestWaitMs);
        }

        bool isBusy = line.PendingBytes > 0;
        if (isBusy && run.Time.GetElapsedTime(_writtenTimestamp).TotalMilliseconds < DrainLimitMs)
        {
            return PollMs;
        }

        if (isBusy)
        {
            Fail();
        }
        else if (groupWaitMs <= 0 && (reportWaitMs > 0 || _isChannelsTurn))
        {
            SendChannels(group, letters);
            return 0;
        }

        Send(report);
        _isFailing &= isBusy || _sent is null;
        return 0;
    }

    /// <summary>Sends the report now, behind whatever has not left.</summary>
    public void Send(in WindowReport report)
    {
        _triedTimestamp = run.Time.GetTimestamp();
        BeginText();
        Sentence.Add(_text, _sequence++, report);
        (_sent, _isChannelsTurn) = (report, true);
        WriteText();
    }

    /// <summary>Sends everything, and waits for it to leave, since closing the line throws it away.</summary>
    public void SendLast(in WindowReport report, ReadOnlySpan<byte> letters)
    {
        // The node's sentence goes first because it is urgent, and last because readers expect it there.
        Send(report);
        for (int group = 0; group < _channels.Groups; group++)
        {
            SendChannels(group, letters);
        }

        if (_channels.Groups > 0)
        {
            Send(report);
        }

        for (int waitedMs = 0; waitedMs < LastLimitMs && line.PendingBytes > 0; waitedMs += PollMs)
        {
            Thread.Sleep(PollMs);
        }
    }

    private void SendChannels(int group, ReadOnlySpan<byte> letters)
    {
        BeginText();
        _channels.Add(_text, group, letters);
        _isChannelsTurn = false;
        WriteText();
    }

    private void BeginText()
    {
        _text.Clear();
        // Ending a sentence that was cut short keeps a reader of lines from losing this one with it.
        _text.Add(_wasCut ? "\r\n" : "");
    }

    private void WriteText()
    {
        _writtenTimestamp = run.Time.GetTimestamp();
        int written = line.TryReopen() ? line.Write(_text.Bytes) : 0;
        _wasCut = written < _text.Length && (written > 0 || _wasCut);
        if (written < _text.Length)
        {
            Fail();
        }
    }

    private void Fail()
    {
        _wasCut |= line.PendingBytes > 0;
        line.DiscardPending();
        _sent = null;
        _channels.Forget();
        if (!_isFailing)
        {
            _isFailing = true;
            run.Totals.UartFailures++;
            run.Notices.Post(_failureNotice);
        }
    }
}
