using Ncc.Embedded.Core.Detection;
using Ncc.Embedded.Lab.FalseAlarms;

namespace Ncc.Embedded.Lab.Tests.FalseAlarms;

/// <summary>Each case expects 150 alarms, so chance moves a ratio by 8%. <see cref="LowRateTests"/> tries 0.001.</summary>
public class FalseAlarmTests
{
    private const double Probability = 0.05;
    private const int Windows = 3000;

    [Theory]
    [InlineData(1, 16, 0.5)]
    [InlineData(1, 100, 0.05)]
    [InlineData(2, 16, 0.5)]
    [InlineData(3, 50, 0.02)]
    [InlineData(9, 20, 0.5)]
    public void TheRateHoldsInWhiteNoise(int antennas, int frames, double spanCycles) => AssertHeld(
        new FalseAlarmTrial(NoiseKind.White, antennas, frames, Windows) { SpanCycles = spanCycles },
        antennas > 1
            ? [DetectorKind.Robust, DetectorKind.Eigen, DetectorKind.Search]
            : [DetectorKind.Eigen, DetectorKind.Search]);

    [Theory]
    [InlineData(nameof(NoiseKind.Converter))]
    [InlineData(nameof(NoiseKind.HalfBand))]
    [InlineData(nameof(NoiseKind.Narrow))]
    [InlineData(nameof(NoiseKind.Student))]
    [InlineData(nameof(NoiseKind.Impulses))]
    [InlineData(nameof(NoiseKind.SharedImpulses))]
    [InlineData(nameof(NoiseKind.Quantised))]
    public void AutoHoldsTheRateWithoutACalibration(string noise)
    {
        AssertHeld(new FalseAlarmTrial(Enum.Parse<NoiseKind>(noise), 1, 200, Windows), DetectorKind.Auto);
        AssertHeld(new FalseAlarmTrial(Enum.Parse<NoiseKind>(noise), 3, 128, Windows), DetectorKind.Auto);
    }

    [Fact]
    public void RobustHoldsTheRateWithFewerFramesThanChannels() =>
        AssertHeld(new FalseAlarmTrial(NoiseKind.White, 16, 16, Windows), DetectorKind.Robust);

    [Fact]
    public void RobustFindsColourThatSkipsTheFirstLags() =>
        AssertHeld(new FalseAlarmTrial(NoiseKind.Echo, 3, 128, Windows), DetectorKind.Robust);

    [Fact]
    public void EveryDetectorHoldsTheRateBehindACalibration() => AssertHeld(
        new FalseAlarmTrial(NoiseKind.Crosstalk, 3, 64, Windows) { CalibrationFrames = 20000 },
        DetectorKind.Ncc, DetectorKind.Robust, DetectorKind.Eigen, DetectorKind.Search);

    [Fact]
    public void TheCommandPrintsATable()
    {
        LabRun run = LabRun.Of("false-alarms", "--antennas", "1", "--window", "32", "--windows", "300");

        Assert.Equal(0, run.ExitCode);
        Assert.Matches(@"\| 1 \| 32 \| [01]\.\d \|  \| [01]\.\d \| [01]\.\d \|", run.Output);
    }

    private static void AssertHeld(FalseAlarmTrial trial, params DetectorKind[] kinds) =>
        Assert.All(trial.Ratios(kinds, [Probability]), ratios => Assert.InRange(ratios[0], 0.5, 1.5));
}
