using Ncc.Embedded.Core.Kernels;
using Ncc.Embedded.Core.Thresholds;

namespace Ncc.Embedded.Core.Detection.Evidence;

/// <summary>The evidence in every pair of antennas, allowing for their colour, on the scale of a chi-square variable.</summary>
internal sealed class PairSum
{
    private const double LeastWeight = 0.3;
    private const double SuspectProbability = 0.05;

    private readonly Correlations _correlations;
    private readonly Autocorrelation _autocorrelation;
    private readonly ChiSquareScale _scale;
    private readonly bool _augmented;
    private readonly double _frames, _mostFactor, _ownShare, _suspectSum;
    private readonly double[] _scratch = new double[2 * ScaledWindow.ZeroFrames];
    private double _weights, _squaredWeights;

    public PairSum(NullStatistic statistic, DetectorSettings settings, Correlations correlations, ScaledWindow scaled)
    {
        (_correlations, _autocorrelation) = (correlations, new Autocorrelation(scaled, ScaledWindow.ZeroFrames));
        _augmented = statistic == NullStatistic.AugmentedPairs;
        _scale = new ChiSquareScale(statistic, settings.Antennas);
        _frames = settings.WindowFrames - 1;
        _mostFactor = MostFactor(settings.WindowFrames);
        _suspectSum = ChiSquare.UpperQuantile(Degrees(statistic, settings.Antennas), SuspectProbability);
        _ownShare = settings.IndependentFrames / _frames;
    }

    /// <summary>What the colour left of the last window's frames.</summary>
    public double IndependentFrames { get; private set; }

    public static int Degrees(NullStatistic statistic, int antennas) =>
        antennas * (antennas - 1) * (statistic == NullStatistic.AugmentedPairs ? 2 : 1);

    /// <summary>
    /// The largest Bartlett factor that is put down to noise. It leaves a strong narrow signal frames enough to be heard.
    /// </summary>
    public static double MostFactor(int frames) => Math.Min((frames - 1.0) / ChiSquareScale.LeastFrames, 1.5 * Math.Sqrt(frames));

    public double Measure()
    {
        _autocorrelation.Measure();
        double sum = Sum();

        // The search for an echo takes longer than all the rest, and most windows are idle whatever it finds.
        return sum > _suspectSum && _autocorrelation.FindEcho() ? Sum() : sum;
    }

    private double Sum()
    {
        double sum = 0, factors = 0;
        int pairs = 0;
        (_weights, _squaredWeights) = (0, 0);
        for (int m = 1; m < _correlations.Antennas; m++)
        {
            for (int n = 0; n < m; n++, pairs++)
            {
                (double forR, double forC) = _autocorrelation.Factors(m, n, _scratch);
                (forR, forC) = (ClampFactor(forR), _augmented ? ClampFactor(forC) : 0);
                double r = _correlations.Standard(m, n).Norm();
                sum += _augmented
                    ? Augmented(r, _correlations.Complementary(m, n).Norm(), forR, forC)
                    : PairEvidence.Standard(r, _frames / forR);
                factors += Math.Max(forR, forC);
            }
        }

        // Pairs that share an antenna are not independent in a short window, which the table allows for.
        IndependentFrames = _frames * Math.Min(1, pairs / factors);
        return _scale.Of(SatterthwaiteCorrection(sum * _ownShare, _augmented ? 2 * pairs : pairs), IndependentFrames);
    }

    // Noise off the centre has little variance in C. The test then tends to that of R alone, which gives up fewer frames.
    private double Augmented(double r, double c, double forR, double forC)
    {
        double factor = Math.Max(forR, forC), gap = (forR - forC) / factor, frames = (_frames / factor) + (1.5 * gap * gap);
        return PairEvidence.Augmented(r, c, frames) * factor * ((r * forC) + (c * forR)) / ((forR * forC * (r + c)) + 1e-300);
    }

    // A term that is divided by more than its own factor has only part of its weight.
    private double ClampFactor(double factor)
    {
        // Tones at different frequencies make the estimate swing, though they take only their own share from the factor.
        double least = Math.Max(LeastWeight, _autocorrelation.LeastFactor < 1 ? 0 : 1 - _autocorrelation.Unresolved);
        double weight = factor >= _autocorrelation.LeastFactor ? 1 : Math.Max(least, factor / _autocorrelation.LeastFactor);
        _weights += weight;
        _squaredWeights += weight * weight;
        return Math.Min(Math.Max(factor, _autocorrelation.LeastFactor), _mostFactor);
    }

    // Terms of unequal weight are chi-square on fewer degrees (Satterthwaite), whose cube root is normal (Wilson and Hilferty).
    private double SatterthwaiteCorrection(double sum, int terms)
    {
        if (_weights >= terms)
        {
            return sum;
        }

        double variance = _squaredWeights / (9 * _weights * _weights), fullVariance = 1.0 / (9 * terms);
        double score = (Math.Cbrt(Math.Max(0, sum) / (2 * _weights)) - 1 + variance) / Math.Sqrt(variance);
        return 2 * terms * Math.Pow(Math.Max(0, 1 - fullVariance + (score * Math.Sqrt(fullVariance))), 3);
    }
}
