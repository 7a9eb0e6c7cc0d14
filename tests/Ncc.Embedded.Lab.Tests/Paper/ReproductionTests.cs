using MathNet.Numerics.Distributions;
using Ncc.Embedded.Core.Detection;
using Ncc.Embedded.Drivers.Simulation;
using Ncc.Embedded.Lab.MonteCarlo;
using Ncc.Embedded.Lab.Paper;

namespace Ncc.Embedded.Lab.Tests.Paper;

/// <summary>The reference shares come from an independent NumPy simulation of the paper's model, 20,000 runs a point.</summary>
public class ReproductionTests
{
    private static readonly string[] Detectors = ["ncc", "nc-hdm", "lmpit", "vd", "cav", "hdm", "mme"];

    [Fact]
    public void Fig1aGivesNccAboutHalfADecibel()
    {
        Reproduction measured = Measure(Panel.A with { LowestSnrDb = -10, HighestSnrDb = -8 }, runs: 20_000);

        (string rival, double gainDb) = StatedResults.GainDb(measured);

        Assert.Equal("nc-hdm", rival);
        Assert.InRange(gainDb, 0.4, 0.6);
        AssertShares([0.60, 0.50, 0.37, 0.36, 0.36, 0.34, 0.23], measured.At(-10));
        AssertShares([0.81, 0.71, 0.55, 0.54, 0.53, 0.52, 0.36], measured.At(-9));
        AssertShares([0.94, 0.89, 0.74, 0.73, 0.72, 0.71, 0.55], measured.At(-8));
        Assert.All(measured.Detectors, name => Assert.InRange(measured.NoiseAlone.Share(name), 0.043, 0.057));
    }

    [Fact]
    public void Fig1bGivesNccAboutTenPoints()
    {
        Reproduction measured = Measure(Panel.B with { LowestSnrDb = -11, HighestSnrDb = -11 }, runs: 10_000);

        (string rival, double lead) = StatedResults.DetectionLead(measured);

        Assert.Equal("nc-hdm", rival);
        Assert.InRange(lead, 0.09, 0.125);
        AssertShares([0.77, 0.66, 0.52, 0.50, 0.49, 0.47, 0.24], measured.At(-11));
    }

    [Theory]
    [InlineData(1, 400)]
    [InlineData(4, 100)]
    [InlineData(8, 200)]
    public void UnderNoiseTheStatisticIsChiSquare(int antennas, int frames)
    {
        const int Runs = 20_000;
        var scene = new PaperScene(antennas, frames, [0]);
        var detector = Detector.Create(NamedDetector.Of(DetectorKind.Ncc, scene).Settings);
        var trial = new Trial(scene);
        var random = new RandomSource(antennas);
        var levels = new double[Runs];
        for (int run = 0; run < Runs; run++)
        {
            trial.Draw(random);
            double statistic = detector.Detect(trial.Mix(Condition.NoiseAlone).Window).Statistic;
            levels[run] = ChiSquared.CDF(2 * antennas * antennas, 2 * frames * statistic);
        }

        // Kolmogorov's distance. Chance adds under 0.014 in 999 tries of 1000, and the asymptotic law is 0.006 off at K = 100.
        double distance = levels.Order().Select((level, rank) => Math.Abs(level - ((rank + 0.5) / Runs))).Max();
        Assert.InRange(distance, 0, 0.02);
    }

    [Fact]
    public void TheNumberOfThreadsChangesNothing()
    {
        double[] Shares(int seed, int threads)
        {
            var simulator = new Simulator(Panel.A.Scene, seed, new Batches(TextWriter.Null, threads)) { ThresholdRuns = 600 };
            Tally tally =
                simulator.Measure("", NamedDetector.Shipped(Panel.A.Scene), [new Condition(-9)], runs: 900).Values.Single();
            return [.. from name in tally.Detectors from rate in Tally.FalseAlarmRates select tally.Share(name, rate)];
        }

        double[] alone = Shares(seed: 5, threads: 1);

        Assert.Equal(alone, Shares(seed: 5, threads: 3));
        Assert.NotEqual(alone, Shares(seed: 6, threads: 1));
    }

    private static Reproduction Measure(Panel panel, int runs) => Reproduction.Measure(
        panel,
        new Simulator(panel.Scene, seed: 1, new Batches(TextWriter.Null)) { ThresholdRuns = 20_000 },
        [NamedDetector.Of(DetectorKind.Ncc, panel.Scene)],
        runs);

    private static void AssertShares(double[] expected, Tally tally) =>
        Assert.All(Detectors, (name, index) => Assert.Equal(expected[index], tally.Share(name), tolerance: 0.025));
}
