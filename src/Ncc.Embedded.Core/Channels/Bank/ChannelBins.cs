namespace Ncc.Embedded.Core.Channels.Bank;

/// <summary>Where a channel lies in the band's spectrum, whose bin i is at (i − N / 2) / N cycles per frame.</summary>
/// <remarks>
/// A neighbour can leak into the edges, but not into the core. The core's bins become the channel's own samples.
/// <code>
///   Lowest     First                                First + Count     End
///     │  edge    │  cell 0  │  cell 1  │  …  │  last cell  │   edge    │
/// </code>
/// </remarks>
internal sealed class ChannelBins
{
    // A cell of fewer independent values gains little for a narrow signal, and its floor is slow to learn.
    private const double LeastCellValues = 16;
    private const int MostCells = 64;

    /// <param name="offsetCycles">The channel's middle, in cycles per frame.</param>
    /// <param name="widthCycles">Its width, which <see cref="ChannelWindow"/> has allowed.</param>
    /// <param name="taper">The bank's.</param>
    public ChannelBins(double offsetCycles, double widthCycles, Taper taper)
    {
        double width = widthCycles * taper.Bins;
        Middle = (offsetCycles + 0.5) * taper.Bins;
        Lowest = Math.Max(0, (int)Math.Ceiling(Middle - (width / 2)));
        End = Math.Min(taper.Bins, (int)Math.Ceiling(Middle + (width / 2)));
        HoldsDc = Math.Abs(offsetCycles) < (widthCycles / 2) - (0.5 / taper.Bins);

        // The narrowest channels give up some of their guard, so that the detector has samples enough.
        Count = Math.Max(Limits.MinWindowFrames, (int)(width - (2 * taper.GuardBins)));
        while (!MixedRadixFft.Takes(Count))
        {
            Count--;
        }

        while (!MixedRadixFft.Takes(Count) || SamplesKept(Count, taper).Frames < Limits.MinWindowFrames)
        {
            Count++;
        }

        First = Math.Clamp((int)Math.Round(Middle - ((Count - 1) / 2.0)), Math.Max(1, Lowest), End - Count);
        (FirstSample, Frames) = SamplesKept(Count, taper);
        Cells = 1 << int.Log2(Math.Clamp((int)(Count / taper.ResolutionBins / LeastCellValues), 1, MostCells));
    }

    public double Middle { get; }

    public int Lowest { get; }

    public int First { get; }

    public int Count { get; }

    public int End { get; }

    /// <summary>The core's parts, a power of two. Each has a floor of its own.</summary>
    public int Cells { get; }

    /// <summary>The first of the core's samples that the detector is given.</summary>
    public int FirstSample { get; }

    /// <summary>The samples that the detector is given.</summary>
    public int Frames { get; }

    public bool HoldsDc { get; }

    /// <summary>A cell's first bin, counted from <see cref="First"/>.</summary>
    public int CellStart(int cell) => cell * Count / Cells;

    // Sample u is at frame u N / n. Those with under half their weight are left out, since scaling them up raises leakage.
    private static (int First, int Frames) SamplesKept(int count, Taper taper)
    {
        double perWindow = (double)count * taper.Frames / taper.Bins;
        int first = (int)Math.Ceiling(perWindow * taper.RampShare / 2);
        return (first, (int)(perWindow * (1 - (taper.RampShare / 2))) - first + 1);
    }
}
