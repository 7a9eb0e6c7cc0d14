using Ncc.Embedded.Core.Channels.Bank;
using Ncc.Embedded.Core.Thresholds;

namespace Ncc.Embedded.Core.Channels.Floors;

/// <summary>
/// Listens to the two strips between a channel's core and its edges. Leakage is always weaker than its source, so what is
/// stronger in a strip than just outside it, and than an image could be, is the channel's own.
/// </summary>
internal sealed class ChannelEdges
{
    // Enough of a neighbour that chance cannot make it look weaker than its leakage.
    private const double LeastOutsideResolutions = 8;

    // The noise of a strip is taken from the cell beside it, which is right to about 1 dB.
    private const double NoiseError = 1.25;

    private readonly Strip[] _strips;

    public ChannelEdges(ChannelBins bins, BankLayout layout, double deviate)
    {
        int below = bins.First - bins.Lowest, above = bins.End - bins.First - bins.Count;
        int outside = Math.Max(Math.Max(below, above), (int)(LeastOutsideResolutions * layout.Taper.ResolutionBins));
        double Limit(int count) => NoiseError * PowerRatioLaw.Quantile(deviate, layout.Taper.Variance(count) / layout.Antennas);
        Strip[] both =
        [
            new(bins.Lowest, below, bins.Lowest - outside, outside, 0, Limit(below)),
            new(bins.End - above, above, bins.End, outside, bins.Cells - 1, Limit(above)),
        ];
        _strips = Array.FindAll(both, strip => strip.Count > 0);
    }

    /// <summary>The last window's own signal in the strips, where the noise of one bin is 1.</summary>
    public double Excess { get; private set; }

    public void ForgetSpurs()
    {
        foreach (Strip strip in _strips)
        {
            strip.SpurPower = 0;
        }
    }

    /// <summary>Expects a spur in any strip that it lies within <paramref name="reach"/> bins of.</summary>
    public void AllowFor(Tone spur, int reach)
    {
        foreach (Strip strip in _strips)
        {
            strip.SpurPower += spur.Bin > strip.First - reach && spur.Bin < strip.First + strip.Count + reach ? spur.Power : 0;
        }
    }

    /// <summary>The louder strip over what noise and leakage can explain. From 1 up it is a signal.</summary>
    public double Weigh(BandSpectrum spectrum, ReadOnlySpan<AntennaFloor> antennas, ChannelFloor floor)
    {
        double most = 0;
        Excess = 0;
        foreach (Strip strip in _strips)
        {
            double noise = 0;
            for (int antenna = 0; antenna < antennas.Length; antenna++)
            {
                noise += floor.Noise(antenna, strip.Cell) / antennas.Length;
            }

            double inside = Sum(spectrum, antennas, strip.First, strip.Count), quiet = (noise * strip.Count) + strip.SpurPower;
            if (inside < strip.Limit * quiet)
            {
                continue;
            }

            double outside = Sum(spectrum, antennas, strip.Outside, strip.OutsideCount);
            double leakage = Math.Max(0, outside - (noise * strip.OutsideCount));
            double image = ChannelSampler.LargestImage * ChannelSampler.LargestImage
                * Sum(spectrum, antennas, 1 - strip.First - strip.Count, strip.Count);
            double weight = inside / ((strip.Limit * quiet) + leakage + image);
            most = Math.Max(most, weight);
            Excess += weight >= 1 ? (inside - quiet) / noise : 0;
        }

        return most;
    }

    private static double Sum(BandSpectrum spectrum, ReadOnlySpan<AntennaFloor> antennas, int first, int count)
    {
        double sum = 0;
        for (int antenna = 0; antenna < antennas.Length; antenna++)
        {
            sum += spectrum.Sum(antenna, first, count) * antennas[antenna].Scale;
        }

        return sum / antennas.Length;
    }

    private sealed record Strip(int First, int Count, int Outside, int OutsideCount, int Cell, double Limit)
    {
        public double SpurPower { get; set; }
    }
}
