namespace Ncc.Embedded.Core.Sensing;

/// <summary>Turns the decisions of single windows into a state that changes only after several agree.</summary>
/// <remarks>Anything may have been sent while the node was blind, so that time counts as occupied.</remarks>
internal sealed class HoldOff(int onWindows, int offWindows)
{
    private bool _occupied = true;
    private int _dissentingWindows;

    public ChannelState Fault()
    {
        _occupied = true;
        _dissentingWindows = 0;
        return ChannelState.Fault;
    }

    public ChannelState Decide(bool detected)
    {
        _dissentingWindows = detected == _occupied ? 0 : _dissentingWindows + 1;
        if (_dissentingWindows >= (detected ? onWindows : offWindows))
        {
            _occupied = detected;
            _dissentingWindows = 0;
        }

        return _occupied ? ChannelState.Occupied : ChannelState.Idle;
    }
}
