using System.Numerics;
using Ncc.Embedded.Core.Backgrounds.Spurs;
using Ncc.Embedded.Core.Calibrations;
using Ncc.Embedded.Core.Detection.Evidence;

namespace Ncc.Embedded.Core.Calibrating;

/// <summary>One antenna's faults.</summary>
/// <param name="NoiseDb">The noise power, where I and Q of full scale each make 0 dB.</param>
/// <param name="DcDb">The DC's power over the noise's.</param>
/// <param name="GainDb">The gain of I over Q.</param>
/// <param name="PhaseDegrees">How far I and Q are from a right angle.</param>
/// <param name="BandShare">The share of the band that the noise fills: 1 when it is white.</param>
internal sealed record AntennaFindings(double NoiseDb, double DcDb, double GainDb, double PhaseDegrees, double BandShare);

/// <summary>The two antennas whose noise is most alike, and the size of their correlation.</summary>
internal sealed record Crosstalk(int First, int Second, double Correlation);

/// <summary>What a calibration found, for people to read. The filter does not use it.</summary>
internal sealed record ReceiverFindings(AntennaFindings[] Antennas, Crosstalk? Crosstalk, LearnedSpur[] Spurs)
{
    // Over n independent frames, chance gives |r| > 3.5 / √n with the probability exp(−3.5²): under 0.001 for all 120 pairs.
    private const double ChanceDeviations = 3.5;

    private const int SpurSegmentFrames = 1024, SpurSegments = 256, MostSpurs = 5;

    public static ReceiverFindings Of(QuietSamples samples, double[] mean, double[] covariances)
    {
        var lags = new Lags(covariances, samples.Channels);
        AntennaFindings[] antennas = [.. Enumerable.Range(0, samples.Antennas).Select(antenna => Describe(lags, mean, antenna))];
        double[] powers = [.. antennas.Select((_, antenna) => lags.Standard(0, antenna, antenna).Real)];
        Crosstalk? strongest = null;
        for (int m = 1; m < samples.Antennas; m++)
        {
            for (int n = 0; n < m; n++)
            {
                double correlation = lags.Standard(0, m, n).Magnitude / Math.Sqrt(powers[m] * powers[n]);
                double chance =
                    ChanceDeviations / Math.Sqrt(samples.Frames * Math.Max(antennas[m].BandShare, antennas[n].BandShare));
                strongest = correlation > (strongest?.Correlation ?? chance) ? new Crosstalk(n, m, correlation) : strongest;
            }
        }

        return new ReceiverFindings(antennas, strongest, FindSpurs(samples, powers));
    }

    // The strongest first, each over the power of everything else.
    private static LearnedSpur[] FindSpurs(QuietSamples samples, double[] powers)
    {
        var finder = new ToneFinder(samples.Antennas, SpurSegmentFrames);
        foreach ((ReadOnlyMemory<float> segment, _) in samples.Windows(SpurSegmentFrames).Take(SpurSegments))
        {
            finder.TryAdd(segment.Span);
        }

        double ShareOf(Tone tone) => powers.Select((power, antenna) => finder.PowerOn(antenna, tone) / power).Average();
        return finder.Count == 0 ? [] : [.. finder.Find().ToArray().Take(MostSpurs).Select(tone =>
            new LearnedSpur(tone.Cycles, 10 * Math.Log10(ShareOf(tone) / Math.Max(1 - ShareOf(tone), 1e-3))))];
    }

    private static AntennaFindings Describe(Lags lags, double[] mean, int antenna)
    {
        (int i, int q) = (2 * antenna, (2 * antenna) + 1);
        double power = lags[0, i, i] + lags[0, q, q];
        double squares =
            Enumerable.Range(1, Calibration.MaxOrder).Sum(lag => (lags.Standard(lag, antenna, antenna) / power).Norm());
        return new AntennaFindings(
            10 * Math.Log10(power / 2),
            10 * Math.Log10(Math.Max(1e-10, new Complex(mean[i], mean[q]).Norm() / power)),
            10 * Math.Log10(lags[0, i, i] / lags[0, q, q]),
            180 * double.AsinPi(lags[0, i, q] / Math.Sqrt(lags[0, i, i] * lags[0, q, q])),
            1 / (1 + (2 * squares)));
    }

    private sealed class Lags(double[] covariances, int channels)
    {
        public double this[int lag, int later, int earlier] => covariances[(((lag * channels) + later) * channels) + earlier];

        public Complex Standard(int lag, int m, int n) => new(
            this[lag, 2 * m, 2 * n] + this[lag, (2 * m) + 1, (2 * n) + 1],
            this[lag, (2 * m) + 1, 2 * n] - this[lag, 2 * m, (2 * n) + 1]);
    }
}
