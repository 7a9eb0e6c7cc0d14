using Ncc.Embedded.Core;
using Ncc.Embedded.Core.Backgrounds.Spurs;
using Ncc.Embedded.Core.Calibrating;
using Ncc.Embedded.Core.Calibrations;
using Ncc.Embedded.Core.Detection;
using Ncc.Embedded.Drivers.Simulation;

namespace Ncc.Embedded.Drivers.Tests.Calibrations;

public class CalibratorTests
{
    private static readonly SceneSettings Quiet = new() { Antennas = 2, OnFrames = 0 };

    private static readonly SceneSettings Faulty = Quiet with
    {
        DcOffsetDb = 30,
        GainImbalanceDb = 1,
        PhaseImbalanceDegrees = 5,
        NoiseColour = NoiseColour.Sinc3,
        Crosstalk = 0.2,
        SpurDb = -10,
    };

    internal static float[] Frames(SceneSettings settings, int frames)
    {
        var values = new float[2 * settings.Antennas * frames];
        new Scene(settings).Fill(values);
        return values;
    }

    [Fact]
    public void ItFindsTheFaultsThatWerePutIn()
    {
        ReceiverFindings found = Fit(Frames(Faulty with { Crosstalk = 0, SpurDb = null }, 40000)).Findings;

        Assert.All(found.Antennas, antenna =>
        {
            Assert.Equal(-39.5, antenna.NoiseDb, 0.2);
            Assert.Equal(29.5, antenna.DcDb, 0.2);
            Assert.Equal(1, antenna.GainDb, 0.15);
            Assert.Equal(5, antenna.PhaseDegrees, 1.0);
            Assert.Equal(1 / (1 + (2 * 0.39 * 0.39)), antenna.BandShare, 0.02);
        });
        Assert.Null(found.Crosstalk);
        Assert.Empty(found.Spurs);
        Assert.Equal(0.4 / 1.04, Fit(Frames(Quiet with { Crosstalk = 0.2 }, 40000)).Findings.Crosstalk!.Correlation, 0.02);
        LearnedSpur spur =
            Assert.Single(Fit(Frames(Quiet with { SpurDb = -10, NoiseColour = NoiseColour.HalfBand }, 40000)).Findings.Spurs);
        Assert.Equal(Receiver.SpurCycles, spur.Cycles, 0.001);
        Assert.Equal(-10, spur.LevelDb, 0.5);
    }

    [Fact]
    public void WhiteNoiseNeedsNoFilterAndImpulsesNeedRobust()
    {
        float[] noise = Frames(Quiet, 20000);
        Calibration white = Fit(noise).Calibration;
        Calibration impulsive = Fit([.. noise.Select((value, at) => at / 2 % 101 == 0 ? 10 * value : value)]).Calibration;

        Assert.Equal(0, white.Order);
        Assert.Equal(DetectorKind.Ncc, Create(white, 256).Kind);
        Assert.Equal(DetectorKind.Robust, Create(impulsive, 256).Kind);
        Assert.Contains("Gaussian", Assert.Single(Create(impulsive, 256, DetectorKind.Eigen).Warnings));
    }

    [Theory]
    [InlineData(20, 30000, 200)]
    [InlineData(3, 10000, 10000)]
    [InlineData(0, 4000, 36000)]
    [InlineData(-6, 1500, 1500)]
    public void BurstsAreRefused(double snrDb, int offFrames, int onFrames) =>
        AssertRefused(Frames(Faulty with { SnrDb = snrDb, OffFrames = offFrames, OnFrames = onFrames }, 40000), "burst");

    [Fact]
    public void DcThatDriftsIsNoBurst() =>
        Assert.InRange(Fit([.. Frames(Faulty, 40000).Select((value, at) => value + (at * 3e-7f))]).Check.Share, 0, 0.12);

    [Fact]
    public void FaultySamplesAreRefused()
    {
        float[] noise = Frames(Quiet, 5000);

        AssertRefused(noise[..4000], "too few");
        AssertRefused([.. noise[..^1], float.NaN], "antenna 1's Q has values that are not numbers");
        AssertRefused([.. noise.Select((value, at) => at % 4 == 2 ? 0.5f : value)], "antenna 1's I never changes");
        AssertRefused([.. noise.Select((_, at) => noise[at & ~2])], "antenna 1's I is a copy");
        AssertRefused([.. noise.Select(value => Math.Clamp(50 * value, -1, 1))], "clip");
    }

    [Theory]
    [InlineData(1e-33f)]
    [InlineData(1e30f)]
    public void TheScaleOfTheSamplesChangesNothing(float scale)
    {
        float[] noise = Frames(Faulty, 8000), scaled = [.. noise.Select(value => value * scale)];
        Calibration calibration = Calibrator.Fit(new QuietSamples("scaled", 2, null, [scaled])).Calibration;

        double statistic = Create(calibration, 256).Detect(scaled.AsSpan(0, 1024)).Statistic;

        Assert.Equal(1, statistic / Create(Fit(noise).Calibration, 256).Detect(noise.AsSpan(0, 1024)).Statistic, 1e-3);
    }

    // The half-band filter's whitener has a gain of hundreds, so stale or missing history would ring through a short window.
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void TheRateHoldsWithAndWithoutHistoryWhenDcHasDrifted(bool restarts)
    {
        const int Windows = 2000, WindowFrames = 24;
        SceneSettings receiver = Faulty with { NoiseColour = NoiseColour.HalfBand, SpurDb = null };
        Detector detector = Create(Fit(Frames(receiver, 30000)).Calibration, WindowFrames, DetectorKind.Ncc);
        float[][] windows =
            [.. Frames(receiver with { Seed = 2, DcOffsetDb = 40 }, Windows * WindowFrames).Chunk(4 * WindowFrames)];

        int alarms = (restarts ? windows.Reverse() : windows).Count(window =>
        {
            if (restarts)
            {
                detector.Restart();
            }

            return detector.Detect(window).Detected;
        });

        Assert.InRange(alarms, 0.5 * 0.05 * Windows, 1.5 * 0.05 * Windows);
    }

    [Theory]
    [InlineData(4, NoiseColour.HalfBand, 0)]
    [InlineData(1, NoiseColour.White, 0.04)]
    public void ASteepFilterAndACoarseConverterAreLearned(int antennas, NoiseColour colour, double step)
    {
        float[] noise = Frames(Quiet with { Antennas = antennas, NoiseColour = colour }, 100_000);
        float[] read = step == 0 ? noise : [.. noise.Select(value => (float)(step * Math.Round((value / step) + 0.2)))];

        SelfCheck check = Calibrator.Fit(new QuietSamples("quiet", antennas, null, [read])).Check;

        Assert.InRange(check.Share, 0.01, 0.1);
    }

    [Fact]
    public void AnotherArrayOrRateIsRefused()
    {
        var settings = new DetectorSettings { Antennas = 2, RateHz = 8000, Calibration = Fit(Frames(Quiet, 4000)).Calibration };

        Assert.Contains(
            "2 antennas", Assert.Throws<BadInputException>(() => Detector.Create(settings with { Antennas = 3 })).Message);
        Assert.Contains(
            "8000 Hz", Assert.Throws<BadInputException>(() => Detector.Create(settings with { RateHz = 16000 })).Message);
        Assert.Contains("Calibrate for longer", Assert.Single(Detector.Create(settings).Warnings));
    }

    private static CalibrationResult Fit(float[] values) =>
        Calibrator.Fit(new QuietSamples("quiet", 2, 8000, [values]) { ClipLevel = 1 });

    private static Detector Create(Calibration calibration, int frames, DetectorKind kind = DetectorKind.Auto) => Detector.Create(
        new DetectorSettings
        {
            Antennas = 2,
            WindowFrames = frames,
            Kind = kind,
            Calibration = calibration,
            FalseAlarmProbability = 0.05
        });

    private static void AssertRefused(float[] values, string reason) =>
        Assert.Contains(reason, Assert.Throws<BadInputException>(() => Fit(values)).Message);
}
