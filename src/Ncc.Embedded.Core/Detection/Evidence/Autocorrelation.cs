using System.Numerics;
using Ncc.Embedded.Core.Kernels;

namespace Ncc.Embedded.Core.Detection.Evidence;

/// <summary>
/// Each antenna's autocorrelation in a scaled window, out to the lag where it has died away, and from it Bartlett's factor:
/// how many times the variance of a sum of products exceeds what white noise gives.
/// </summary>
internal sealed class Autocorrelation
{
    // The next lags are measured while the last ones stand this far over their sampling noise, and still add this share.
    private const double SignificantPower = 2.5;
    private const double NegligibleShare = 0.002;
    private const int EchoLags = 16;

    // A carrier's autocorrelation does not fall with the lag. Noise that the window resolves falls by much more than this.
    private const double CarrierLevel = 0.75;
    private const double LevelledShare = 0.9;
    private const int LeastPassesToLevel = 4;

    private readonly LagSums _sums;
    private readonly int _antennas, _frames, _maxLags;
    private readonly Complex[] _correlations;
    private readonly double[] _scales, _nearSums;
    private readonly double[] _passPowers = new double[ScaledWindow.ZeroFrames / LagSums.LagsPerPass];

    public Autocorrelation(ScaledWindow window, int maxLags)
    {
        (_sums, _antennas, _frames) = (new LagSums(window), window.Channels / 2, window.Frames);
        int resolved = (int)Math.Min(_frames / 4, 2 * Math.Sqrt(_frames));
        _maxLags = Math.Min(maxLags, resolved) / LagSums.LagsPerPass * LagSums.LagsPerPass;
        _correlations = new Complex[_antennas * _maxLags];
        _scales = new double[_maxLags];
        _nearSums = new double[_antennas];
        for (int lag = 1; lag <= _maxLags; lag++)
        {
            _scales[lag - 1] = 1 / Math.Sqrt((double)_frames * (_frames - lag));
        }
    }

    public int Lags { get; private set; }

    /// <summary>1 + 2 Σ |ρ|² on average: the band over the part of it that is filled.</summary>
    public double CorrelationTime { get; private set; }

    /// <summary>The mean |ρ|² at the last lags if it had not died away, as that of a tone does not; else 0.</summary>
    public double Unresolved { get; private set; }

    /// <summary>The least factor to believe: one below it may be no more than the error of the estimate.</summary>
    public double LeastFactor { get; private set; }

    /// <summary>Lags 1 and up, scaled so that a product of two has the weight 1 − l / K.</summary>
    public ReadOnlySpan<Complex> Of(int antenna) => _correlations.AsSpan(antenna * _maxLags, Lags);

    /// <summary>Measures at least this many lags, as far as the window allows.</summary>
    public void Measure(int leastLags = 0)
    {
        double factor = 1, power;
        Lags = 0;
        _nearSums.AsSpan().Fill(1);
        bool alive;
        do
        {
            _sums.Measure(Lags + 1);
            power = KeepLags();
            alive = IsSignificant(power, factor);
            factor += 2 * LagSums.LagsPerPass * power;
        }
        while (Lags < _maxLags && ((!HasLevelled(power) && alive) || Lags < leastLags));
        (CorrelationTime, Unresolved) = (factor, alive ? power : 0);
        LeastFactor = Math.Min(1, 0.1 + (4 * Unresolved) + (3 * factor * Math.Sqrt(Lags) / _frames));
    }

    /// <summary>Looks beyond the lags measured for colour that comes back, and measures again if there is some.</summary>
    public bool FindEcho()
    {
        for (int last = Math.Min(_maxLags, EchoLags); last > Lags; last -= LagSums.LagsPerPass)
        {
            int first = last - LagSums.LagsPerPass;
            _sums.Measure(first + 1);
            double power = 0;
            for (int at = 0; at < LagSums.LagsPerPass * _antennas; at++)
            {
                (int antenna, int step) = Math.DivRem(at, LagSums.LagsPerPass);
                power += (_sums[antenna, step] * _scales[first + step]).Norm();
            }

            if (IsSignificant(power / (LagSums.LagsPerPass * _antennas), CorrelationTime))
            {
                Measure(last);
                return true;
            }
        }

        return false;
    }

    /// <summary>The factors of a pair's standard and complementary correlations.</summary>
    public (double Standard, double Complementary) Factors(int m, int n, Span<double> scratch)
    {
        ReadOnlySpan<Complex> left = Of(m), right = Of(n);
        Span<double> standard = scratch[..left.Length], complementary = scratch.Slice(left.Length, left.Length);
        for (int lag = 0; lag < left.Length; lag++)
        {
            double real = left[lag].Real * right[lag].Real, imaginary = left[lag].Imaginary * right[lag].Imaginary;
            (standard[lag], complementary[lag]) = (real + imaginary, real - imaginary);
        }

        // With the mean removed all lags add up to zero, so the far ones share the opposite of the near ones' sum.
        double far = ((_nearSums[m] * _nearSums[n]) - 1) / _frames;
        return (Factor(standard) + far, Factor(complementary) + far);
    }

    public static double PlainFactor(ReadOnlySpan<double> terms) => 1 + (2 * Sum(terms));

    /// <summary>
    /// 1 + 2 Σ terms, less the level at which they stay: that is a carrier, which must not count as its own noise.
    /// </summary>
    public double Factor(ReadOnlySpan<double> terms)
    {
        double factor = PlainFactor(terms);
        if (terms.Length <= LagSums.LagsPerPass)
        {
            return factor;
        }

        int quarter = terms.Length / 4;
        double early = Sum(terms[quarter..(2 * quarter)]) / (quarter * Weight(1.5 * quarter));
        double late = Sum(terms[(2 * quarter)..]) / (2 * quarter * Weight(3 * quarter));
        double without = Math.Max(1, factor - (2 * late * terms.Length * Weight(2 * quarter)));
        bool isLevel = late > CarrierLevel * early && early > late / 3;
        return isLevel && late > SignificantPower * without / _frames ? without : factor;
    }

    private static double Sum(ReadOnlySpan<double> terms)
    {
        double sum = 0;
        foreach (double term in terms)
        {
            sum += term;
        }

        return sum;
    }

    // Once only a carrier is left, further lags cost time and tell nothing.
    private bool HasLevelled(double power)
    {
        int pass = Lags / LagSums.LagsPerPass;
        _passPowers[pass] = power;
        return pass >= LeastPassesToLevel && power > LevelledShare * _passPowers[pass / 2];
    }

    private double Weight(double lag) => 1 - ((lag + 0.5) / _frames);

    private bool IsSignificant(double power, double factor) =>
        power > factor * Math.Max(SignificantPower / _frames, NegligibleShare);

    private double KeepLags()
    {
        double power = 0;
        for (int step = 0; step < LagSums.LagsPerPass; step++, Lags++)
        {
            for (int antenna = 0; antenna < _antennas; antenna++)
            {
                Complex correlation = _correlations[(antenna * _maxLags) + Lags] = _sums[antenna, step] * _scales[Lags];
                power += correlation.Norm();
                _nearSums[antenna] += 2 * correlation.Real;
            }
        }

        return power / (LagSums.LagsPerPass * _antennas);
    }
}
