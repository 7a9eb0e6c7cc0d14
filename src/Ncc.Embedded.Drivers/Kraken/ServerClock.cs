namespace Ncc.Embedded.Drivers.Kraken;

/// <summary>Tells from its time stamp how late a block is, although the server's clock may be set to any time.</summary>
/// <remarks>
/// A block's offset is its arrival less its stamp: the difference of the clocks, plus the time that it waited. The clocks are
/// taken to agree until a smaller offset is seen. A larger one is accepted once it has held steady in blocks that the node had
/// to wait for, which no queue can have held.
/// </remarks>
internal sealed class ServerClock(TimeProvider time, int maxAgeMs)
{
    private const int FewestSteadyBlocks = 3;

    private double _promptOffsetMs = time.GetElapsedTime(0).TotalMilliseconds - time.GetUtcNow().ToUnixTimeMilliseconds();
    private int _steadyBlocks;
    private double _steadySinceMs;
    private double _lowestMs;
    private double _highestMs;

    /// <summary>Takes each block once. Zero if it has no stamp.</summary>
    public double LatenessMs(double? stampMs, long arrivalTimestamp, bool wasAwaited)
    {
        double arrivalMs = time.GetElapsedTime(0, arrivalTimestamp).TotalMilliseconds;
        if (arrivalMs - stampMs is not double offsetMs)
        {
            return 0;
        }

        if (wasAwaited)
        {
            NoteAwaited(offsetMs, arrivalMs);
        }

        _promptOffsetMs = Math.Min(_promptOffsetMs, offsetMs);
        return offsetMs - _promptOffsetMs;
    }

    private void NoteAwaited(double offsetMs, double arrivalMs)
    {
        (_lowestMs, _highestMs) = (Math.Min(_lowestMs, offsetMs), Math.Max(_highestMs, offsetMs));
        if (_steadyBlocks == 0 || _highestMs - _lowestMs > maxAgeMs / 4.0)
        {
            (_steadyBlocks, _steadySinceMs, _lowestMs, _highestMs) = (0, arrivalMs, offsetMs, offsetMs);
        }

        if (++_steadyBlocks >= FewestSteadyBlocks && arrivalMs - _steadySinceMs >= maxAgeMs)
        {
            (_promptOffsetMs, _steadyBlocks) = (_lowestMs, 0);
        }
    }
}
