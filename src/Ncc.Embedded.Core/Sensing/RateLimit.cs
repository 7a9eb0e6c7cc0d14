namespace Ncc.Embedded.Core.Sensing;

/// <summary>Lets a burst of log lines through, and after it one for each period.</summary>
internal sealed class RateLimit(TimeProvider time, int burst, TimeSpan period)
{
    private double _credit = burst;
    private long _timestamp = time.GetTimestamp();

    public bool TryPass()
    {
        long now = time.GetTimestamp();
        _credit = Math.Min(burst, _credit + (time.GetElapsedTime(_timestamp, now) / period));
        _timestamp = now;
        bool passes = _credit >= 1;
        _credit -= passes ? 1 : 0;
        return passes;
    }
}
