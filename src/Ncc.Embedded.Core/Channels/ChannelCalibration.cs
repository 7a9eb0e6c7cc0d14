using System.Numerics;
using Ncc.Embedded.Core.Backgrounds;
using Ncc.Embedded.Core.Calibrations;
using Ncc.Embedded.Core.Channels.Floors;

namespace Ncc.Embedded.Core.Channels;

/// <summary>How a calibration serves narrow channels: the filter ahead of the bank, and the noise behind it.</summary>
/// <remarks>
/// A filter of 16 taps answers a spur with a notch an eighth of the band wide. Over the whole band the two cancel, but a channel
/// in the notch is deaf, and its antennas are correlated. So if there are spurs, the filter gives way to the one matrix that
/// undoes crosstalk and imbalance between them.
/// </remarks>
internal sealed class ChannelCalibration
{
    // How far over the expected noise a channel can be: white noise is known closely, and a fitted shape has a ripple.
    private const float WhiteMargin = 1.2f, ShapedMargin = 1.5f;

    // The model's spectrum is taken at this many frequencies. A line stands 10% over the median of the fifth around it.
    private const int Points = 256, MedianReach = Points / 10;
    private const float Line = 1.1f;

    // Sixteen taps follow a filter's slope only so far down.
    private const float Stopband = 0.05f;

    private readonly float[][] _expected;

    public ChannelCalibration(Calibration calibration)
    {
        var model = new CalibratedNoise(calibration, Points);
        float[][] spectra = [.. Enumerable.Range(0, calibration.Antennas).Select(antenna => model.Spectrum(antenna).ToArray())];
        float[][] medians = Array.ConvertAll(spectra, RunningMedian);
        float[] levels = Array.ConvertAll(medians, median => median.Max());
        bool IsInPassband(int point) => medians[0][point] >= Stopband * levels[0];
        bool IsLine(int point) => spectra.Where((spectrum, at) => spectrum[point] > Line * medians[at][point]).Any();

        int[] passband = [.. Enumerable.Range(0, Points).Where(IsInPassband)];
        Calibration? matrix = passband.Any(IsLine) ? Matrix(calibration, passband, levels) : null;
        Filter = matrix ?? calibration;
        Margin = calibration.Order == 0 ? WhiteMargin : ShapedMargin;
        _expected = new float[spectra.Length][];
        for (int antenna = 0; antenna < spectra.Length; antenna++)
        {
            (float[] spectrum, float[] median, float level) = (spectra[antenna], medians[antenna], levels[antenna]);
            _expected[antenna] = [.. spectrum.Select((power, point) => matrix is null
                ? Math.Max(1, Stopband * level / Math.Max(power, 1e-6f * level))
                : Math.Max(Stopband, Math.Clamp(power, median[point], AntennaFloor.SignalLevel * median[point]) / level))];
        }
    }

    public Calibration Filter { get; }

    /// <summary>How far over <see cref="Expected"/> a channel can be and still be noise.</summary>
    public float Margin { get; }

    /// <summary>An antenna's noise behind the filter in each of the band's cells. The passband has 1.</summary>
    public float[] Expected(int antenna, int cells) => [.. Enumerable.Range(0, cells).Select(cell => Math.Max(
        _expected[antenna][cell * Points / cells], _expected[antenna][((cell * Points) + cells - 1) / cells % Points]))];

    private static float[] RunningMedian(float[] spectrum) => [.. spectrum.Select((_, point) => (float)Median(
        Enumerable.Range(point - MedianReach, (2 * MedianReach) + 1).Select(at => (double)spectrum[at & (Points - 1)])))];

    private static double Median(IEnumerable<double> values)
    {
        double[] sorted = [.. values];
        Array.Sort(sorted);
        return sorted[sorted.Length / 2];
    }

    // With H(f) the filter's response, Hᴴ H is the inverse of the noise's spectral matrix. Its median over the passband, each
    // scaled to one trace, has the crosstalk without the spurs.
    private static Calibration? Matrix(Calibration calibration, int[] passband, float[] levels)
    {
        int size = 2 * calibration.Antennas;
        double[][] inverses =
            Array.ConvertAll(passband, point => InverseSpectrum(calibration.Model, size, ((double)point / Points) - 0.5));
        double[] median = [.. Enumerable.Range(0, size * size).Select(at => Median(inverses.Select(inverse => inverse[at])))];
        if (NoiseModel.TryFit(median, size) is not NoiseModel root)
        {
            return null;
        }

        // W Q Wᵀ = I, so Q⁻¹ = Wᵀ W. The gains of both models are undone, and the passband's level is put back.
        double[] covariances = Gram(size, (row, column) => root.Taps(0)[(row * size) + column] * root.Gains[column]);
        double Unit(int at) => 1 / calibration.Model.Gains[at];
        double scale = levels.Select((level, antenna) => level / (Variance(2 * antenna) + Variance((2 * antenna) + 1))).Average();
        double Variance(int at) => covariances[at * (size + 1)] * Unit(at) * Unit(at);
        return Calibration.TryCreate(
            calibration.Antennas,
            calibration.RateHz,
            calibration.Frames,
            calibration.ResidualNoise,
            [.. covariances.Select((value, at) => value * scale * Unit(at / size) * Unit(at % size))]);
    }

    private static double[] InverseSpectrum(NoiseModel model, int size, double cycles)
    {
        var response = new Complex[size * size];
        ReadOnlySpan<double> taps = model.Taps(model.Order);
        for (int lag = 0; lag <= model.Order; lag++)
        {
            Complex turn = Complex.FromPolarCoordinates(1, -Math.Tau * cycles * lag);
            for (int at = 0; at < response.Length; at++)
            {
                response[at] += taps[(lag * response.Length) + at] * turn;
            }
        }

        double[] inverse = Gram(size, (row, column) => response[(row * size) + column]);
        double trace = Enumerable.Range(0, size).Sum(at => inverse[at * (size + 1)]);
        return Array.ConvertAll(inverse, value => value / trace);
    }

    // The real part of Aᴴ A.
    private static double[] Gram(int size, Func<int, int, Complex> entry)
    {
        var gram = new double[size * size];
        for (int at = 0; at < gram.Length; at++)
        {
            for (int row = 0; row < size; row++)
            {
                gram[at] += (Complex.Conjugate(entry(row, at / size)) * entry(row, at % size)).Real;
            }
        }

        return gram;
    }
}
