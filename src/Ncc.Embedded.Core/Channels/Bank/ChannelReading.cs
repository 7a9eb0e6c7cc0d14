namespace Ncc.Embedded.Core.Channels.Bank;

/// <summary>What one window showed of one channel, before any memory is consulted.</summary>
internal sealed class ChannelReading(ChannelBins bins, int antennas)
{
    public ChannelBins Bins => bins;

    /// <summary>The mean power of a bin in each cell, antenna after antenna, in the spectrum's units and with no image.</summary>
    public float[] Powers { get; } = new float[antennas * bins.Cells];

    /// <summary>The detector's, on the channel's own samples.</summary>
    public double Statistic { get; set; }

    /// <summary>A burst in the window's ends: its weight, which is 0 or over 1, and its SNR in the channel there.</summary>
    public (float Weight, float Snr) Burst { get; set; }
}
