namespace Ncc.Embedded.Core.Sensing;

/// <summary>The running offset, level and clipping of one converter channel: an antenna's I or Q. Full scale is 1.</summary>
internal struct ChannelLevel(float clipLevel)
{
    private long _count;
    private long _clipped;
    private double _first;
    private double _sum;
    private double _squares;

    public readonly double Offset => _first + (_sum / Count);

    /// <summary>About the offset. Exactly 0 for a channel that never changes.</summary>
    public readonly double Rms => Math.Sqrt(Math.Max(0, (_squares - (_sum * _sum / Count)) / Count));

    public readonly double ClippedShare => (double)_clipped / Count;

    private readonly long Count => Math.Max(1, _count);

    public void Add(float value)
    {
        // Sums are taken about the first value, since the offset may be far larger than the noise.
        _first = _count++ == 0 ? value : _first;
        double deviation = value - _first;
        _sum += deviation;
        _squares += deviation * deviation;
        _clipped += Math.Abs(value) >= clipLevel ? 1 : 0;
    }
}
