namespace Ncc.Embedded.Core.Transmissions;

/// <summary>Where the named channels lie, in cycles per frame.</summary>
internal sealed class ChannelMap((double Low, double High)[] edges)
{
    public int Count => edges.Length;

    public (double Low, double High) this[int channel] => edges[channel];

    /// <summary>The narrowest channel that holds a band's middle, and at least a third of it.</summary>
    public int? Holding(double low, double high)
    {
        (int? found, double narrowest, double middle) = (null, double.MaxValue, (low + high) / 2);
        for (int channel = 0; channel < edges.Length; channel++)
        {
            double width = edges[channel].High - edges[channel].Low;
            if (middle >= edges[channel].Low && middle < edges[channel].High && width < narrowest && high - low <= 3 * width)
            {
                (found, narrowest) = (channel, width);
            }
        }

        return found;
    }

    public int? Holding(BinRange range, int bins) => Holding(Cycles(range.Low, bins), Cycles(range.High, bins));

    public void MarkBorders(Span<bool> isBorder)
    {
        foreach ((double low, double high) in edges)
        {
            isBorder[BinOf(low, isBorder.Length)] = isBorder[BinOf(high, isBorder.Length)] = true;
        }
    }

    public static int BinOf(double cycles, int bins) => Math.Clamp((int)Math.Round((cycles + 0.5) * bins), 0, bins - 1);

    private static double Cycles(int edge, int bins) => ((edge - 0.5) / bins) - 0.5;
}
