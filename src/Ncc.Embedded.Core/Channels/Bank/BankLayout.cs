using System.Numerics;

namespace Ncc.Embedded.Core.Channels.Bank;

/// <summary>How the spectrum is cut up: into the channels, and into equal cells that follow the receiver's noise.</summary>
internal sealed class BankLayout
{
    // Cells an eighth of a channel wide show the noise in the gaps between busy channels.
    private const int CellsPerChannel = 8;
    private const int UsualCells = 256;
    private const int LeastCellFrames = 16;

    /// <param name="channels">Each channel's middle and width, in cycles per frame.</param>
    /// <param name="antennas">The source's.</param>
    /// <param name="windowFrames">A length that <see cref="ChannelWindow"/> has allowed.</param>
    public BankLayout(IReadOnlyList<(double Offset, double Width)> channels, int antennas, int windowFrames)
    {
        double narrowest = channels.Min(channel => channel.Width);
        Antennas = antennas;
        Taper = new Taper(windowFrames, narrowest);
        Channels = [.. channels.Select(channel => new ChannelBins(channel.Offset, channel.Width, Taper))];
        int wanted = Math.Max(UsualCells, (int)BitOperations.RoundUpToPowerOf2((uint)(CellsPerChannel / narrowest)));
        BandCells = Math.Min(wanted, 1 << int.Log2(windowFrames / LeastCellFrames));
    }

    public int Antennas { get; }

    public Taper Taper { get; }

    public ChannelBins[] Channels { get; }

    /// <summary>The cells of the whole band, J. Cell j is centred on (j − J / 2) / J cycles per frame.</summary>
    public int BandCells { get; }

    public int BandCellBins => Taper.Bins / BandCells;

    /// <summary>The band cell that holds a bin. The last half cell belongs to cell 0, as the two ends of the band meet.</summary>
    public int BandCellOf(int bin) => ((bin + (BandCellBins / 2)) & (Taper.Bins - 1)) / BandCellBins;
}
