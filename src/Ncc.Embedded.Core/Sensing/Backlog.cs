namespace Ncc.Embedded.Core.Sensing;

/// <summary>Tells the frames that piled up during a stall, in a pipe, a socket or a driver, from new ones.</summary>
/// <remarks>
/// Old frames come faster than the rate. They are over when they have made up for the stall, or when they come no faster than
/// new ones would, which means that the rest were lost.
/// </remarks>
internal sealed class Backlog(Freshness freshness)
{
    private const double FasterThanLive = 1.1;

    private readonly long _trialTicks = freshness.StallTicks / 4;
    private bool _isDraining;
    private double _coveredTimestamp;
    private long _trialTimestamp;
    private long _trialFrames;

    /// <summary>Frames have come again after a silence that began at <paramref name="sinceTimestamp"/>.</summary>
    public void Begin(long sinceTimestamp, long now)
    {
        _coveredTimestamp = _isDraining ? _coveredTimestamp : sinceTimestamp;
        _isDraining = freshness.TicksPerFrame > 0;
        (_trialTimestamp, _trialFrames) = (now, 0);
    }

    /// <summary>Takes the frames of each read, and says whether they may be old.</summary>
    public bool Holds(int frames, long now)
    {
        if (!_isDraining)
        {
            return false;
        }

        if (now - _trialTimestamp >= _trialTicks)
        {
            _isDraining = _trialFrames * freshness.TicksPerFrame > FasterThanLive * (now - _trialTimestamp);
            (_trialTimestamp, _trialFrames) = (now, 0);
        }

        _trialFrames += frames;
        _coveredTimestamp += frames * freshness.TicksPerFrame;
        _isDraining &= _coveredTimestamp < now;
        return true;
    }
}
