namespace Ncc.Embedded.Core.Sensing;

/// <summary>
/// The pause before each new try at a failing device: none at first, then doubling from the first to the longest.
/// </summary>
internal sealed class Backoff(int firstMs = 10, int longestMs = 500)
{
    private int _nextMs;

    public int NextDelayMs()
    {
        int delayMs = _nextMs;
        _nextMs = Math.Clamp(2 * _nextMs, firstMs, longestMs);
        return delayMs;
    }

    public void Reset() => _nextMs = 0;
}
