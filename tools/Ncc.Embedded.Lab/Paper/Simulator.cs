using MathNet.Numerics.Statistics;
using Ncc.Embedded.Drivers.Simulation;
using Ncc.Embedded.Lab.Baselines;
using Ncc.Embedded.Lab.MonteCarlo;

namespace Ncc.Embedded.Lab.Paper;

/// <summary>Monte Carlo runs of one scene.</summary>
internal sealed class Simulator(PaperScene scene, int seed, Batches batches)
{
    public const double PaperFalseAlarmRate = 0.05;

    private const int BatchRuns = 250;

    private double[][]? _baselineThresholds;

    private enum Purpose
    {
        Thresholds,
        Measurement,
    }

    /// <summary>The noise-only runs that set the baselines' thresholds. No measurement sees them again.</summary>
    public required int ThresholdRuns { get; init; }

    /// <summary>The noise-only runs to make, so that the thresholds' error is small beside that of a point.</summary>
    public static int ThresholdRunsFor(int runs) => (int)Math.Clamp(10L * runs, 2000, Math.Max(runs, 100_000));

    /// <summary>The node's own thresholds, then the baselines', for each of <see cref="Tally.FalseAlarmRates"/>.</summary>
    public double[][] Thresholds(IEnumerable<NamedDetector> named) =>
    [
        .. named.Select(detector => detector.Thresholds()),
        .. _baselineThresholds ??= LearnBaselineThresholds(),
    ];

    /// <summary>A tally for each condition.</summary>
    public Dictionary<Condition, Tally> Measure(string label, NamedDetector[] named, Condition[] conditions, int runs)
    {
        double[][] thresholds = Thresholds(named);
        Dictionary<Condition, Tally> tallies =
            conditions.ToDictionary(condition => condition, _ => new Tally(named, thresholds));
        ForEachRun(label, Purpose.Measurement, named, runs, (_, trial, scorer) =>
        {
            foreach ((Condition condition, Tally tally) in tallies)
            {
                scorer.Restart();
                tally.Count(scorer.Score(trial.Mix(condition)));
            }
        });
        return tallies;
    }

    private double[][] LearnBaselineThresholds()
    {
        double[][] statistics = [.. Baseline.All.Select(_ => new double[ThresholdRuns])];
        string label = $"Baselines' thresholds, {scene.Antennas} antennas, {scene.WindowFrames} frames";
        ForEachRun(label, Purpose.Thresholds, [], ThresholdRuns, (run, trial, scorer) =>
        {
            ReadOnlySpan<double> scores = scorer.Score(trial.Mix(Condition.NoiseAlone));
            for (int baseline = 0; baseline < scores.Length; baseline++)
            {
                statistics[baseline][run] = scores[baseline];
            }
        });
        return Array.ConvertAll(statistics, UpperQuantiles);
    }

    private static double[] UpperQuantiles(double[] values)
    {
        Array.Sort(values);
        return Array.ConvertAll(Tally.FalseAlarmRates, rate => SortedArrayStatistics.Quantile(values, 1 - rate));
    }

    private void ForEachRun(string label, Purpose purpose, NamedDetector[] named, int runs, Action<int, Trial, Scorer> action) =>
        batches.Run(
            label,
            runs,
            BatchRuns,
            () => (Trial: new Trial(scene), Scorer: new Scorer(scene.Antennas, named)),
            (batch, own) =>
            {
                var random = new RandomSource(batch.Seed(seed, (int)purpose));
                foreach (int run in batch.Runs())
                {
                    own.Trial.Draw(random);
                    action(run, own.Trial, own.Scorer);
                }
            });
}
