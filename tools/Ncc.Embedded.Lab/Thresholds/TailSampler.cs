using Ncc.Embedded.Core.Detection.Eigen;
using Ncc.Embedded.Core.Detection.Evidence;
using Ncc.Embedded.Core.Kernels;
using Ncc.Embedded.Core.Thresholds;
using Ncc.Embedded.Drivers.Simulation;

namespace Ncc.Embedded.Lab.Thresholds;

/// <summary>
/// Finds a statistic's quantiles far into its tail by subset simulation (Au and Beck): the highest tenth of each
/// generation seeds Markov chains that may not fall below it, so every generation is ten times rarer than the last.
/// </summary>
internal sealed class TailSampler
{
    private const int ChainLength = 10;
    private const double WantedAcceptance = 0.4;

    private readonly NullStatistic _statistic;
    private readonly int _antennas, _frames;
    private readonly WishartDraw _draw;
    private readonly Correlations _correlations;
    private readonly LargestEigenvalue _eigenvalue;
    private readonly double[] _gram, _zeroMean, _proposal;
    private double _step = 1;

    public TailSampler(NullStatistic statistic, int antennas, int frames, long seed)
    {
        (_statistic, _antennas, _frames) = (statistic, antennas, frames);
        _draw = new WishartDraw(2 * antennas, frames, new RandomSource(seed));
        _correlations = new Correlations(antennas, statistic == NullStatistic.AugmentedPairs ? 1 : 0);
        _eigenvalue = new LargestEigenvalue(antennas);
        (_gram, _proposal, _zeroMean) =
            (new double[_draw.FactorLength], new double[_draw.FactorLength], new double[2 * antennas]);
    }

    /// <summary>
    /// The values exceeded with probability 0.5, then 0.1, 0.01 and so on. Past 1e-4 a generation is a third the size.
    /// </summary>
    public double[] Quantiles(int decades, int draws)
    {
        var quantiles = new double[decades + 1];
        List<double[]> seeds = [.. Enumerable.Repeat(new double[_draw.FactorLength], draws / ChainLength)];
        for (int decade = 1; decade <= decades; decade++)
        {
            double floor = decade == 1 ? double.NegativeInfinity : quantiles[decade - 1];
            int chains = decade <= 4 ? seeds.Count : draws / ChainLength / 3;
            (double[] values, seeds) =
                Generation(seeds.Where((_, i) => i % (seeds.Count / chains) == 0).Take(chains), chains, floor);
            Array.Sort(values);
            quantiles[decade] = values[^(chains + 1)];
            if (decade == 1)
            {
                quantiles[0] = values[values.Length / 2];
                _step = 0.6;
            }
        }

        return quantiles;
    }

    private (double[] Values, List<double[]> Highest) Generation(IEnumerable<double[]> seeds, int chains, double floor)
    {
        var values = new List<double>();
        var highest = new PriorityQueue<(double[] Factor, int Order), double>();
        foreach (double[] seed in seeds)
        {
            double[] factor = (double[])seed.Clone();
            double value = double.IsFinite(floor) ? Evaluate(factor) : 0;
            for (int link = 0; link < ChainLength; link++)
            {
                value = Advance(factor, value, floor);
                values.Add(value);
                if (highest.Count < chains)
                {
                    highest.Enqueue(((double[])factor.Clone(), values.Count), value);
                }
                else if (highest.TryPeek(out _, out double lowest) && value > lowest)
                {
                    double[] reused = highest.Dequeue().Factor;
                    factor.CopyTo(reused, 0);
                    highest.Enqueue((reused, values.Count), value);
                }
            }
        }

        // In the order they were drawn, so that taking some of them favours no value.
        return ([.. values],
            [.. highest.UnorderedItems.Select(item => item.Element).OrderBy(e => e.Order).Select(e => e.Factor)]);
    }

    private double Advance(double[] factor, double value, double floor)
    {
        _draw.Move(factor, _proposal, _step);
        double proposed = Evaluate(_proposal);
        bool accepted = proposed >= floor;
        _step = Math.Min(1, _step * (1 + (0.005 * ((accepted ? 1 : 0) - WantedAcceptance))));
        if (accepted)
        {
            _proposal.CopyTo(factor, 0);
        }

        return accepted ? proposed : value;
    }

    private double Evaluate(double[] factor)
    {
        _draw.Gram(factor, _gram);
        if (_statistic == NullStatistic.Eigenvalue)
        {
            return NullLaw.Deviance(_eigenvalue.Of(_gram), _antennas, _frames);
        }

        if (_statistic == NullStatistic.Ncc)
        {
            return 2.0 * _frames * NccSum.Of(_gram, 2 * _antennas);
        }

        _correlations.TryMeasure(_zeroMean, _gram);
        double sum = 0;
        for (int m = 1; m < _antennas; m++)
        {
            for (int n = 0; n < m; n++)
            {
                double standard = _correlations.Standard(m, n).Norm();
                sum += _statistic == NullStatistic.StandardPairs
                    ? PairEvidence.Standard(standard, _frames)
                    : PairEvidence.Augmented(standard, _correlations.Complementary(m, n).Norm(), _frames);
            }
        }

        return sum;
    }
}
