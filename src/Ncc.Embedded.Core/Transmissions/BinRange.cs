namespace Ncc.Embedded.Core.Transmissions;

/// <summary>The bins from <paramref name="Low"/> up to, but without, <paramref name="High"/>.</summary>
internal readonly record struct BinRange(int Low, int High)
{
    public int Count => High - Low;

    /// <summary>The bins between the two. It is negative if they overlap.</summary>
    public int GapTo(BinRange other) => Math.Max(Low, other.Low) - Math.Min(High, other.High);

    public BinRange With(BinRange other) => Count == 0 ? other : new(Math.Min(Low, other.Low), Math.Max(High, other.High));

    public double MeanOf(ReadOnlySpan<float> values)
    {
        double sum = 0;
        foreach (float value in values[Low..High])
        {
            sum += value;
        }

        return sum / Count;
    }
}
