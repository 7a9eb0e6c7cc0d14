using System.Numerics;
using Ncc.Embedded.Core.Kernels;

namespace Ncc.Embedded.Core.Detection.Evidence;

/// <summary>
/// Each antenna's autocorrelation ρ[l], out to the lag where it has died away, and from it Bartlett's factor
/// F = 1 + 2 Σ Re(ρ_m[l] ρ_n[l]*). Filtered noise gives a correlation between m and n F times the variance of white noise.
/// </summary>
internal sealed class Autocorrelation
{
    // Chance gives |ρ|² a mean of F / K. The mean over a pass of four lags is then χ²(8) / 8 times that on one antenna,
    // which exceeds 2.5 in 1% of windows.
    private const double SignificantPower = 2.5;

    // A pass adds 8 |ρ|² to F, so one under this share changes F by less than 1.6%, and the search stops.
    private const double NegligibleShare = 0.002;

    // As far as a calibration's filter reaches. [echo]
    private const int EchoLags = 16;

    // A carrier's terms are the same at every lag. Those of noise behind a pole a fall by a² a lag, so the late ones are
    // under 3/4 of the early ones unless the noise is too narrow for the window to resolve. [narrow-noise]
    private const double CarrierShare = 0.75;

    // Terms that swing, as behind a steep filter, are no carrier's: the late ones may not be 3 times the early. [swinging-lags]
    private const double MaxCarrierRise = 3;

    // To save time, the search stops from lag 16 on if |ρ|² keeps 90% of its value at half the lag. Only a carrier is left.
    private const double LevelledShare = 0.9;
    private const int MinPassesToLevel = 4;

    // The floor under a factor has three terms. Truncating the sum leaves an error that no window is long enough to
    // remove [factor-floor]. Tones at different frequencies make the sum swing by a few times the |ρ|² that remains
    // [separate-spurs]. And each of L terms has a sampling error of about F / K, so the sum has F √L / K [factor-error].
    private const double TruncationError = 0.1;
    private const double TailSwing = 4;
    private const double ErrorDeviations = 3;

    private readonly LagSums _sums;
    private readonly int _antennas, _frames, _maxLags;
    private readonly Complex[] _correlations;
    private readonly double[] _scales, _nearSums;
    private readonly double[] _passPowers = new double[ScaledWindow.ZeroFrames / LagSums.LagsPerPass];

    public Autocorrelation(ScaledWindow window, int maxLags)
    {
        (_sums, _antennas, _frames) = (new LagSums(window), window.Channels / 2, window.Frames);

        // The usual truncation points of a lag window: K / 4 (Box and Jenkins) and 2 √K (Chatfield).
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

    /// <summary>1 + 2 Σ |ρ|² in frames, averaged over the antennas. Noise that fills 1 / T of the band has T.</summary>
    public double CorrelationTime { get; private set; }

    /// <summary>The mean |ρ|² at the last lags if it had not died away, as that of a tone does not; else 0.</summary>
    public double TailPower { get; private set; }

    /// <summary>The error of an estimated factor, at most 1. A factor below it cannot be trusted.</summary>
    public double MinFactor { get; private set; }

    /// <summary>Lags 1 and up, scaled so that a product of two has the weight 1 − l / K.</summary>
    public ReadOnlySpan<Complex> Of(int antenna) => _correlations.AsSpan(antenna * _maxLags, Lags);

    /// <summary>Measures at least this many lags, as far as the window allows.</summary>
    public void Measure(int minLags = 0)
    {
        double factor = 1, power;
        Lags = 0;
        _nearSums.AsSpan().Fill(1);
        bool isSignificant;
        do
        {
            _sums.Measure(Lags + 1);
            power = KeepLags();
            isSignificant = IsSignificant(power, factor);
            factor += 2 * LagSums.LagsPerPass * power;
        }
        while (Lags < _maxLags && ((!HasLevelled(power) && isSignificant) || Lags < minLags));
        (CorrelationTime, TailPower) = (factor, isSignificant ? power : 0);
        double samplingError = factor * Math.Sqrt(Lags) / _frames;
        MinFactor = Math.Min(1, TruncationError + (TailSwing * TailPower) + (ErrorDeviations * samplingError));
    }

    /// <summary>Looks beyond the lags measured for an echo, and measures out to it if there is one.</summary>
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

        // With the mean removed, ρ adds up to 0 over all K lags. If the measured lags add up to S, each of the others is
        // about −S / K, and together they add S_m S_n / K to the factor. White noise's 1 / K is in K − 1 already. [mean-removal]
        double far = ((_nearSums[m] * _nearSums[n]) - 1) / _frames;
        return (FactorWithoutCarrier(standard) + far, FactorWithoutCarrier(complementary) + far);
    }

    public static double BartlettFactor(ReadOnlySpan<double> terms) => 1 + (2 * Sum(terms));

    /// <summary>
    /// Bartlett's factor, less any constant level in the terms. That level is a carrier, which would hide itself if it counted
    /// as noise [weak-carrier]. It must stand clear of chance [swinging-lags]. Early is the second quarter of the lags, and
    /// late the second half.
    /// </summary>
    public double FactorWithoutCarrier(ReadOnlySpan<double> terms)
    {
        double factor = BartlettFactor(terms);
        if (terms.Length <= LagSums.LagsPerPass)
        {
            return factor;
        }

        int quarter = terms.Length / 4;
        double early = Sum(terms[quarter..(2 * quarter)]) / (quarter * Weight(1.5 * quarter));
        double late = Sum(terms[(2 * quarter)..]) / (2 * quarter * Weight(3 * quarter));
        double without = Math.Max(1, factor - (2 * late * terms.Length * Weight(2 * quarter)));
        bool isLevel = late > CarrierShare * early && late < MaxCarrierRise * early;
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

    private bool HasLevelled(double power)
    {
        int pass = Lags / LagSums.LagsPerPass;
        _passPowers[pass] = power;
        return pass >= MinPassesToLevel && power > LevelledShare * _passPowers[pass / 2];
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
