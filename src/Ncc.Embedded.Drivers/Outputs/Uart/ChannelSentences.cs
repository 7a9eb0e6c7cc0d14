using Ncc.Embedded.Core.Text;

namespace Ncc.Embedded.Drivers.Outputs.Uart;

/// <summary>
/// Decides which group of channels gets the next sentence. Groups that have changed, or are due a keep-alive, take turns, so
/// one that flickers cannot keep another's news waiting for more than a round.
/// </summary>
internal sealed class ChannelSentences(int channels, UartSettings settings, TimeProvider time)
{
    public const int ChannelsPerGroup = 50;

    // $PNCH,65535,1001, and *hh CR LF.
    private const int FrameBytes = 22;

    private readonly byte[] _sent = new byte[channels];
    private readonly long[] _sentTimestamps = new long[GroupsOf(channels)];
    private int _last = -1;
    private double _lastLeavesMs;
    private ushort _sequence;

    public int Groups => _sentTimestamps.Length;

    /// <summary>The longest that the line needs for every group, with a sentence of the node's own after each.</summary>
    public static int RoundMs(int channels, int baud) =>
        (int)Math.Ceiling(WireMs(channels + (GroupsOf(channels) * (FrameBytes + Sentence.MaxBytes)), baud));

    /// <summary>The group whose turn is next, and the milliseconds until then; infinite if there are no channels.</summary>
    public (int Group, double WaitMs) Next(ReadOnlySpan<byte> letters)
    {
        (int Group, double WaitMs) next = (0, double.PositiveInfinity);
        for (int step = 1; step <= Groups && next.WaitMs > 0; step++)
        {
            int group = (_last + step) % Groups;
            bool isSame = letters[RangeOf(group)].SequenceEqual(_sent.AsSpan(RangeOf(group)));
            double waitMs = isSame ? settings.KeepAliveMs - AgeMs(group) : 0;
            next = waitMs < next.WaitMs ? (group, waitMs) : next;
        }

        // Some drivers cannot say what they still hold, and would let old states queue up behind a slow line.
        return _last < 0 ? next : (next.Group, Math.Max(next.WaitMs, _lastLeavesMs - AgeMs(_last)));
    }

    public void Add(TextBuffer text, int group, ReadOnlySpan<byte> letters)
    {
        Range range = RangeOf(group);
        Sentence.AddChannels(text, _sequence++, range.Start.Value + 1, letters[range]);
        letters[range].CopyTo(_sent.AsSpan(range));
        (_last, _lastLeavesMs) = (group, WireMs(FrameBytes + letters[range].Length, settings.Baud));
        _sentTimestamps[group] = time.GetTimestamp();
    }

    /// <summary>What was sent may not have arrived, so every group is due.</summary>
    public void Forget() => Array.Clear(_sent);

    private static int GroupsOf(int channels) => (channels + ChannelsPerGroup - 1) / ChannelsPerGroup;

    // A byte is ten bits with its start and stop.
    private static double WireMs(int bytes, int baud) => bytes * 10 * 1000.0 / baud;

    private Range RangeOf(int group) => (group * ChannelsPerGroup)..Math.Min(_sent.Length, (group + 1) * ChannelsPerGroup);

    private double AgeMs(int group) => time.GetElapsedTime(_sentTimestamps[group]).TotalMilliseconds;
}
