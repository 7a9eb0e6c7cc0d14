using Ncc.Embedded.Core;
using Ncc.Embedded.Core.Calibrating;
using Ncc.Embedded.Core.Calibrations;
using Ncc.Embedded.Drivers.Simulation;

namespace Ncc.Embedded.Drivers.Tests.Calibrations;

/// <summary>Each of the calibrator's limits, with noise on the side of it that the other tests leave out.</summary>
public class CalibratorLimitTests
{
    [Theory]
    [InlineData(0.03, 0)]
    [InlineData(0.1, 1)]
    public void AnAutocorrelationGetsAFilterOnlyIfItMatters(double tap, int order)
    {
        float[] x = Noise(1, 200_000);
        Assert.Equal(order, Fit(1, [.. x.Zip(x.Skip(2), (a, b) => (float)(a + (tap * b)))]).Calibration.Order);
    }

    [Fact]
    public void TheShortestRecordingOfWhiteNoiseShowsNothing() => Assert.All(Enumerable.Range(1, 12), seed =>
    {
        CalibrationResult result = Fit(2, Noise(2, Calibrator.LeastFrames(2), seed));

        Assert.Equal(0, result.Calibration.Order);
        Assert.True(result.Calibration.ResidualNoise.IsIdeal);
        Assert.Empty(result.Findings.Spurs);
        Assert.Null(result.Findings.Crosstalk);
    });

    // Powers of 1 ± d in turn raise the kurtosis by 2 d².
    [Theory]
    [InlineData(0.2, true)]
    [InlineData(0.35, false)]
    public void MildTailsAreStillIdeal(double depth, bool isIdeal)
    {
        float[] x = Scale(Noise(1, 50_000), at => Math.Sqrt(1 + (at / 2 % 2 == 0 ? depth : -depth)));
        Assert.Equal(isIdeal, Fit(1, x).Calibration.ResidualNoise.IsIdeal);
    }

    [Fact]
    public void AnImbalanceThatWandersIsNotIdealThoughItsKurtosisIs() => Assert.False(
        Fit(2, Scale(Noise(2, 50_000), at => at % 2 == at / 4096 % 2 ? 1.07 : 0.93)).Calibration.ResidualNoise.IsIdeal);

    [Theory]
    [InlineData(0, false)]
    [InlineData(0.2, true)]
    public void ImpulsiveAntennasShareAFilterOnlyIfTheyHaveCrosstalk(double crosstalk, bool isJoint)
    {
        float[] x = Scale(Noise(2, 20_000), at => at / 2 % 101 == 0 ? 10 : 1);
        Calibration fitted = Fit(2, [.. x.Select((value, at) => (float)(value + (crosstalk * x[at ^ 2])))]).Calibration;

        Assert.Equal(isJoint, fitted.Covariances[2] != 0);
    }

    [Fact]
    public void ARareClipIsAccepted()
    {
        float[] x = [.. Noise(1, 20_000).Select(value => Math.Clamp(value, -3.6f, 3.6f))];

        Assert.Contains(3.6f, x);
        Assert.Equal(0, Calibrator.Fit(Samples(1, x) with { ClipLevel = 3.6f }).Calibration.Order);
    }

    [Theory]
    [InlineData(1.7, false)]
    [InlineData(2.5, true)]
    public void AConverterIsCoarseFromTwoDeviationsAStep(double step, bool isCoarse) =>
        Assert.Equal(isCoarse, SampleCheck.IsCoarse(Samples(1, Quantise(Noise(1, 4096), step))));

    [Fact]
    public void NarrowNoiseIsNoRise()
    {
        float[] x = Noise(1, 100_000);
        for (int at = 2; at < x.Length; at++)
        {
            x[at] += 0.95f * x[at - 2];
        }

        Assert.Null(FindRise(x));
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(2, true)]
    public void ASmallStepInGainIsNoRise(double riseDb, bool isRise) => Assert.Equal(
        isRise, FindRise(Scale(Noise(1, 100_000), at => at < 100_000 ? 1 : Math.Pow(10, riseDb / 20))) is not null);

    [Fact]
    public void ALoudImpulseIsNoRise() => Assert.Null(FindRise(Scale(Noise(1, 100_000), at => at / 2 % 9973 == 0 ? 20 : 1)));

    [Fact]
    public void ARiseIsFoundBehindACoarseConverterAndOnlyARise()
    {
        float[] x = Noise(1, 100_000);

        Assert.Null(FindRise(Quantise(x, 5)));
        Assert.InRange(FindRise(Quantise(Scale(x, at => at / 20_000 == 6 ? 2 : 1), 6.5)) ?? 0, 56_000, 70_000);
    }

    [Fact]
    public void NoiseThatComesAndGoesIsRefusedByNamingTheOption() =>
        Assert.Contains("--loudest", Assert.Throws<BadInputException>(() => Fit(1, Gated(1, 5))).Message);

    [Theory]
    [InlineData(1, 5)]
    [InlineData(4, 5)]
    [InlineData(1, 2.5)]
    [InlineData(2, 8)]
    public void TheLoudestStateIsLearnedOnRequest(int antennas, double riseDb)
    {
        CalibrationResult result = Calibrator.Fit(Samples(antennas, Gated(antennas, riseDb)), learnsLoudest: true);

        Assert.Equal(riseDb, 10 * Math.Log10(result.Calibration.Covariances[0]), 0.15);
        Assert.Equal(riseDb, result.Loudest!.RiseDb, 0.3);
        Assert.InRange(result.Loudest.Share, 0.25, 1.0 / 3);
        Assert.False(result.Calibration.ResidualNoise.IsIdeal);
        Assert.InRange(result.Check.Share, 0.015, 0.09);
    }

    [Fact]
    public void TheLoudestOfThreeStatesIsLearned()
    {
        float[] x = Scale(Noise(1, 90_000), at => Math.Pow(10, 3.0 * (at / 10_000 % 3) / 20));
        Assert.Equal(6, 10 * Math.Log10(Calibrator.Fit(Samples(1, x), learnsLoudest: true).Calibration.Covariances[0]), 0.2);
    }

    [Fact]
    public void SteadyNoiseIsLearnedAsUsualWhenTheLoudestIsAskedFor()
    {
        float[] x = Noise(2, 20_000);
        CalibrationResult result = Calibrator.Fit(Samples(2, x), learnsLoudest: true);

        Assert.Null(result.Loudest);
        Assert.True(result.Calibration.ResidualNoise.IsIdeal);
        Assert.Equal(Fit(2, x).Calibration.Covariances, result.Calibration.Covariances);
    }

    [Fact]
    public void ATransmitterIsNotLearnedAsTheLoudestState()
    {
        static string Refusal(int antennas, float[] x) =>
            Assert.Throws<BadInputException>(() => Calibrator.Fit(Samples(antennas, x), learnsLoudest: true)).Message;
        var bursts = new SceneSettings { Antennas = 2, SnrDb = 3, OffFrames = 9000, OnFrames = 5000 };

        Assert.Contains("too loud", Refusal(1, Gated(1, 15)));
        Assert.Contains("no one filter", Refusal(2, CalibratorTests.Frames(bursts, 70_000)));
        Assert.Contains("no one filter", Refusal(1, CalibratorTests.Frames(bursts with { Antennas = 1 }, 70_000)));
        Assert.Contains("lasts for only", Refusal(1, Scale(Noise(1, 70_000), at => at / 1000 == 70 ? 2 : 1)));
    }

    // Up for a third of every 14,000 frames.
    private static float[] Gated(int antennas, double riseDb) =>
        Scale(Noise(antennas, 70_000), at => at / (2 * antennas) % 14_000 >= 9333 ? Math.Pow(10, riseDb / 20) : 1);

    private static float[] Noise(int antennas, int frames, int seed = 1)
    {
        var values = new float[2 * antennas * frames];
        new RandomSource(seed).FillGaussian(values);
        return values;
    }

    private static float[] Scale(float[] values, Func<int, double> gain) =>
        [.. values.Select((value, at) => (float)(value * gain(at)))];

    private static float[] Quantise(float[] values, double step) => [.. values.Select(value => (float)Math.Round(value / step))];

    private static QuietSamples Samples(int antennas, float[] values) => new("quiet", antennas, RateHz: null, [values]);

    private static CalibrationResult Fit(int antennas, float[] values) => Calibrator.Fit(Samples(antennas, values));

    private static int? FindRise(float[] values) => new PowerProfile(Samples(1, values)).FindRise();
}
