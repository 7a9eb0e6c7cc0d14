using Ncc.Embedded.Core.Channels.Bank;
using Ncc.Embedded.Core.Thresholds;

namespace Ncc.Embedded.Core.Channels.Floors;

/// <summary>
/// What noise does in the bands of one length of core. Level 0 is the single cells, each level above joins them in pairs, and
/// the top is the whole core. A band's power over its floor follows an F law.
/// </summary>
internal sealed class ChannelLaw
{
    /// <param name="shape">Any channel of that length.</param>
    /// <param name="layout">The bank's.</param>
    /// <param name="probability">The false alarms that all the bands may give together.</param>
    public ChannelLaw(ChannelBins shape, BankLayout layout, double probability)
    {
        Top = int.Log2(shape.Cells);
        (Variances, Deviates) = (new double[Top + 1], new double[Top + 1]);
        for (int level = 0; level <= Top; level++)
        {
            // Most signals fill their channel, so the top has half. The other levels have equal shares of the rest.
            int bands = shape.Cells >> level;
            double share = Top == 0 ? 1 : level == Top ? 0.5 : 0.5 / (Top * bands);
            Variances[level] = layout.Taper.Variance((double)shape.Count / bands) / layout.Antennas;
            Deviates[level] = PowerRatioLaw.NormalQuantile(share * probability);
        }

        PlainDeviate = PowerRatioLaw.NormalQuantile(Math.Min(1e-7, probability / 100));
    }

    public int Top { get; }

    /// <summary>At each level, the variance of a band's power over its square.</summary>
    public double[] Variances { get; }

    /// <summary>At each level, the normal deviate of a band's share of the false alarms.</summary>
    public double[] Deviates { get; }

    /// <summary>That of evidence which noise gives so seldom that it needs no share.</summary>
    public double PlainDeviate { get; }
}
