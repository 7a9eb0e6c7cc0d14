using Ncc.Embedded.Core.Detection;

namespace Ncc.Embedded.Core.Sensing;

/// <summary>Gives each named channel a hold-off of its own, and posts its results to the board.</summary>
internal sealed class ChannelHoldOffs(ChannelBoard board, int onWindows, int offWindows)
{
    private readonly HoldOff[] _holdOffs = [.. board.Plan.Select(_ => new HoldOff(onWindows, offWindows))];

    /// <summary>Null if no channel is named.</summary>
    public static ChannelHoldOffs? For(SensingOptions options) =>
        options.Channels is { Count: > 0 } board ? new ChannelHoldOffs(board, options.OnWindows, options.OffWindows) : null;

    /// <summary>The node's state: occupied if any channel is, and idle only if all are.</summary>
    /// <param name="decisions">One for each channel.</param>
    /// <param name="isDoubtful">The window can show a signal but not the lack of one, as when it is clipped.</param>
    public ChannelState Decide(ReadOnlySpan<ChannelDecision> decisions, bool isDoubtful)
    {
        bool allIdle = true;
        for (int channel = 0; channel < _holdOffs.Length; channel++)
        {
            (float statistic, float threshold, float snrDb) = decisions[channel];
            bool detected = decisions[channel].Detected;
            ChannelState state = isDoubtful && !detected ? _holdOffs[channel].Fault() : _holdOffs[channel].Decide(detected);
            board.Post(channel, state == ChannelState.Fault ? ChannelResult.Faulted : new(state, statistic, threshold, snrDb));
            allIdle &= state == ChannelState.Idle;
        }

        return allIdle ? ChannelState.Idle : ChannelState.Occupied;
    }

    public void Fault()
    {
        for (int channel = 0; channel < _holdOffs.Length; channel++)
        {
            _holdOffs[channel].Fault();
            board.Post(channel, ChannelResult.Faulted);
        }
    }
}
