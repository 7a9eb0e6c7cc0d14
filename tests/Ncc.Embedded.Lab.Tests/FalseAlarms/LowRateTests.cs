using MathNet.Numerics.Distributions;
using Ncc.Embedded.Core.Detection;
using Ncc.Embedded.Lab.FalseAlarms;

namespace Ncc.Embedded.Lab.Tests.FalseAlarms;

/// <summary>
/// False alarms at 0.001, the rate that the profiles ship. A count must lie in the central 99.8% of its Poisson law,
/// which is 0.71 to 1.32 of the nominal rate for 100,000 windows. Only search is allowed an error of its own.
/// </summary>
public class LowRateTests
{
    private const double Probability = 1e-3;
    private const double TailProbability = 1e-3;

    // Its law is approximate: 400,000 windows of 32 to 100 frames on one antenna give up to 1.1 times the rate.
    private const double SearchExcess = 1.1;

    [Theory]
    [InlineData(1, 64)]
    [InlineData(2, 32)]
    [InlineData(4, 32)]
    public void TheRateHoldsInWhiteNoise(int antennas, int frames) => AssertHeld(
        new FalseAlarmTrial(NoiseKind.White, antennas, frames, 100_000),
        [.. DetectorType.KindsFor(antennas).Where(kind => kind != DetectorKind.Ncc)]);

    [Theory]
    [InlineData(nameof(NoiseKind.Converter), 1)]
    [InlineData(nameof(NoiseKind.Converter), 2)]
    [InlineData(nameof(NoiseKind.Impulses), 1)]
    [InlineData(nameof(NoiseKind.SharedImpulses), 2)]
    [InlineData(nameof(NoiseKind.Quantised), 2)]
    public void AutoHoldsTheRateWithoutACalibration(string noise, int antennas) =>
        AssertHeld(new FalseAlarmTrial(Enum.Parse<NoiseKind>(noise), antennas, 100, 50_000), [DetectorKind.Auto]);

    [Fact]
    public void EveryDetectorHoldsTheRateBehindACalibration() => AssertHeld(
        new FalseAlarmTrial(NoiseKind.Crosstalk, 2, 64, 50_000) { CalibrationFrames = 50_000 }, DetectorType.KindsFor(2));

    private static void AssertHeld(FalseAlarmTrial trial, DetectorKind[] kinds)
    {
        double expected = Probability * trial.Windows;
        Assert.All(trial.Ratios(kinds, [Probability]), (ratios, at) => Assert.InRange(
            Math.Round(ratios[0] * expected),
            Quantile(expected, TailProbability),
            Quantile(kinds[at] == DetectorKind.Search ? SearchExcess * expected : expected, 1 - TailProbability)));
    }

    private static int Quantile(double mean, double share) =>
        Enumerable.Range(0, int.MaxValue).First(count => Poisson.CDF(mean, count) >= share);
}
