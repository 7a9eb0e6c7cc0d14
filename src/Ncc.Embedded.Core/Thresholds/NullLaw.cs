using MathNet.Numerics;

namespace Ncc.Embedded.Core.Thresholds;

/// <summary>One tabulated statistic's upper quantile, for one array and one probability, at any number of frames.</summary>
internal sealed class NullLaw
{
    private readonly double[] _inverseRootFrames;
    private readonly double[] _logQuantiles;

    /// <summary>The table is smooth in the normal score of the probability, and is interpolated in that.</summary>
    public NullLaw(NullStatistic statistic, int antennas, double probability)
    {
        ReadOnlySpan<double> probabilities = NullTable.Probabilities;
        ReadOnlySpan<int> frames = NullTable.Frames(statistic);
        int column = 0;
        while (column < probabilities.Length - 2 && probability < probabilities[column + 1])
        {
            column++;
        }

        double from = Score(probabilities[column]);
        double share = (Score(probability) - from) / (Score(probabilities[column + 1]) - from);
        _inverseRootFrames = new double[frames.Length];
        _logQuantiles = new double[frames.Length];
        for (int row = 0; row < frames.Length; row++)
        {
            ReadOnlySpan<float> roots = NullTable.RootQuantiles(statistic)[
                ((((antennas - 1) * frames.Length) + row) * probabilities.Length)..];
            _inverseRootFrames[row] = 1 / Math.Sqrt(frames[row]);
            _logQuantiles[row] = 2 * Math.Log(double.Lerp(roots[column], roots[column + 1], share));
        }
    }

    /// <summary>The quantile for this many independent frames, not counting the one that the mean takes.</summary>
    public double Quantile(double frames)
    {
        double place = 1 / Math.Sqrt(frames);
        int row = 0;
        while (row < _logQuantiles.Length - 2 && place < _inverseRootFrames[row + 1])
        {
            row++;
        }

        double share = (place - _inverseRootFrames[row]) / (_inverseRootFrames[row + 1] - _inverseRootFrames[row]);
        return Math.Exp(double.Lerp(_logQuantiles[row], _logQuantiles[row + 1], share));
    }

    /// <summary>
    /// Twice the log likelihood ratio for one source, from the largest of 2M eigenvalues that average 1. It is tabulated
    /// because its quantiles change little with the number of frames. The eigenvalue's own approach 2M in a short window.
    /// </summary>
    public static double Deviance(double eigenvalue, int antennas, double frames)
    {
        double others = (2 * antennas) - 1;
        return -frames * (Math.Log(eigenvalue) + (others * Math.Log(Math.Max(0, 1 - ((eigenvalue - 1) / others)))));
    }

    private static double Score(double probability) => SpecialFunctions.ErfcInv(2 * probability);
}
