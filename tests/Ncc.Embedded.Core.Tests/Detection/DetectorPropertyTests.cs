using System.Numerics;
using Ncc.Embedded.Core.Calibrating;
using Ncc.Embedded.Core.Calibrations;
using Ncc.Embedded.Core.Detection;

namespace Ncc.Embedded.Core.Tests.Detection;

public class DetectorPropertyTests
{
    public static TheoryData<DetectorKind, int> Detectors => new()
    {
        { DetectorKind.Ncc, 1 }, { DetectorKind.Ncc, 5 }, { DetectorKind.Robust, 2 }, { DetectorKind.Robust, 5 },
        { DetectorKind.Eigen, 1 }, { DetectorKind.Eigen, 5 }, { DetectorKind.Search, 1 }, { DetectorKind.Search, 5 },
    };

    [Theory]
    [MemberData(nameof(Detectors))]
    public void GainPhaseAndOrderOfTheAntennasChangeNothing(DetectorKind kind, int antennas)
    {
        var signals = new Signals(1);
        Complex[][] y = signals.Heard(antennas, 203, -4, t => signals.Bit() * Signals.Turn(0.001 * t));
        double[] gains = [1e-36, 3, 1e36, 1e-9, 40000];
        Complex[][] changed =
            [.. y.Select((values, m) => Array.ConvertAll(values, v => v * gains[m] * Signals.Turn(0.37 * (m + 1)))).Reverse()];

        Assert.Equal(1, Signals.Decide(kind, changed).Statistic / Signals.Decide(kind, y).Statistic, 1e-3);
    }

    [Fact]
    public void DcAndImbalanceChangeNothingForRobust()
    {
        var signals = new Signals(2);
        Complex[][] y = signals.Heard(3, 300, -8, _ => signals.Bit());
        Complex[][] distorted = [.. y.Select((values, m) =>
            Array.ConvertAll(
                values, v => v + (0.2 * (m + 1) * Signals.Turn(0.3 * m) * Complex.Conjugate(v)) + new Complex(300, -100)))];

        Assert.Equal(
            1, Signals.Decide(DetectorKind.Robust, distorted).Statistic / Signals.Decide(DetectorKind.Robust, y).Statistic, 1e-3);
    }

    [Theory]
    [MemberData(nameof(Detectors))]
    public void FiniteSamplesGiveAFiniteStatistic(DetectorKind kind, int antennas)
    {
        var random = new Random(3);
        Func<int, float>[] patterns =
        [
            _ => random.Next(2) == 0 ? float.MaxValue : float.MinValue,
            _ => float.Epsilon * random.Next(-3, 4),
            _ => MathF.ScaleB(random.NextSingle() - 0.5f, random.Next(-149, 128)),
            at => at / (2 * antennas) == 3 ? 1 : 0,
            at => at / (2 * antennas) % 2,
            at => at / (2 * antennas),
            at => at % 2 == 0 ? random.NextSingle() : 0,
            at => at / (2 * antennas) % 4 == at % (2 * antennas) / 2 % 4 ? 1 - (2 * (at / (8 * antennas) % 2)) : 0,
            _ => 16_000_000 + random.Next(2),
            at => at == 7 ? 1e38f : 1e-38f * random.NextSingle(),
        ];
        foreach (int frames in new[] { 16, 37, 256 })
        {
            Detector detector = Signals.Create(kind, antennas, frames);
            Assert.All(patterns, pattern =>
                Assert.InRange(
                    detector.Detect([.. Enumerable.Range(0, 2 * antennas * frames).Select(pattern)]).Statistic, 0, 1e12));
        }
    }

    [Theory]
    [MemberData(nameof(Detectors))]
    public void ABadWindowCannotBeToldAndLeavesNoTrace(DetectorKind kind, int antennas)
    {
        Detector detector = Signals.Create(kind, antennas, 50);
        float[] good = Signals.Interleave(new Signals(4).Noise(antennas, 50));
        Decision expected = detector.Detect(good);
        float[][] bad =
        [
            [.. good[..^1], float.NaN], [float.PositiveInfinity, .. good[1..]],
            [.. good.Select((value, at) => at % (2 * antennas) < 2 ? 0 : value)],
        ];

        Assert.All(bad, window => Assert.Equal(double.NaN, detector.Detect(window).Statistic));
        Assert.Equal(expected, detector.Detect(good));
    }

    [Theory]
    [MemberData(nameof(Detectors))]
    public void NoWindowAllocates(DetectorKind kind, int antennas)
    {
        const int Frames = 128;
        var signals = new Signals(6);
        float[] quiet =
            Signals.Interleave([.. signals.Noise(antennas, 8192).Select(y => y.Zip(y[1..], (a, b) => a + b).ToArray())]);
        Calibration calibration = Calibrator.Fit(new QuietSamples("quiet", antennas, null, [quiet])).Calibration;
        float[][] windows =
        [
            quiet[..(2 * antennas * Frames)],
            Signals.Interleave(signals.Heard(antennas, Frames, 20, t => Signals.Turn(0.1 * t))),
            Signals.Interleave(signals.Heard(antennas, Frames, 30, t => t < 9 ? signals.Bit() : 0)),
            [.. Enumerable.Repeat(float.NaN, 2 * antennas * Frames)],
        ];
        var settings = new DetectorSettings { Kind = kind, Antennas = antennas, WindowFrames = Frames };
        foreach (Detector detector in new[] { settings, settings with { Calibration = calibration } }.Select(Detector.Create))
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            foreach (float[] window in windows)
            {
                detector.Detect(window);
            }

            Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        }
    }

    [Theory]
    [InlineData(DetectorKind.Auto, 4, 1024, 0.01, null)]
    [InlineData(DetectorKind.Ncc, 4, 1024, 0.01, null)]
    [InlineData(DetectorKind.Ncc, 16, 65536, 1e-9, null)]
    [InlineData(DetectorKind.Auto, 1, 1024, 0.01, "I/Q imbalance")]
    [InlineData(DetectorKind.Auto, 4, 16, 0.01, "too short")]
    [InlineData(DetectorKind.Ncc, 8, 32, 1e-8, "over twice")]
    [InlineData(DetectorKind.Ncc, 1, 16, 1e-3, "under a third")]
    [InlineData(DetectorKind.Ncc, 1, 16, 1e-6, "even a strong signal")]
    [InlineData(DetectorKind.Search, 1, 16, 1e-12, "even a strong signal")]
    [InlineData(DetectorKind.Eigen, 2, 16, 1e-3, "strong circular")]
    [InlineData(DetectorKind.Eigen, 1, 1024, 0.01, "only noncircular")]
    public void SettingsThatCannotBeKeptAreWarnedOf(
        DetectorKind kind, int antennas, int frames, double probability, string? reason)
    {
        IReadOnlyList<string> warnings = Signals.Create(kind, antennas, frames, probability).Warnings;

        string all = string.Join('\n', warnings);
        Assert.True(reason is null ? warnings.Count == 0 : all.Contains(reason, StringComparison.Ordinal), all);
    }

    [Fact]
    public void EveryKindButAutoHasARowThatMakesItsOwnDetector()
    {
        DetectorKind[] kinds = [.. Enum.GetValues<DetectorKind>().Except([DetectorKind.Auto])];
        Assert.Equal(kinds, kinds.Select(kind => Signals.Create(kind, 2, 64).Kind));
        Assert.Throws<BadInputException>(() => Signals.Create((DetectorKind)99, 2, 64));
    }

    [Fact]
    public void BehindABackgroundALoneAntennaIsNotWarnedOf() =>
        Assert.Empty(Detector.Create(new DetectorSettings { HasBackground = true }).Warnings);

    [Fact]
    public void RobustRefusesOneAntenna() => Assert.Throws<BadInputException>(() => Signals.Create(DetectorKind.Robust, 1, 1024));
}
