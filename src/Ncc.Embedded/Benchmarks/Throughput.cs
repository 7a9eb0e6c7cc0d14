using Ncc.Embedded.Core.Detection;
using Ncc.Embedded.Core.Kernels;
using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Drivers.Simulation;

namespace Ncc.Embedded.Benchmarks;

/// <summary>How fast one detector takes frames on one core.</summary>
/// <param name="Settings">The detector's settings.</param>
/// <param name="SensingRateHz">Frames per second through the health check, the detector and the hold-off.</param>
/// <param name="DetectorRateHz">Frames per second through the detector alone.</param>
/// <param name="AllocatedBytes">What all the timed windows together allocated.</param>
internal sealed record Throughput(DetectorSettings Settings, double SensingRateHz, double DetectorRateHz, long AllocatedBytes)
{
    private const double DcOffsetDb = 30;

    // Detectors for larger windows run one after another, since a small board could not hold them all at once.
    private const int MaxSharedWindowFloats = 1 << 18;

    /// <summary>The share of a core that sensing takes at the source's rate, if that is known.</summary>
    public double? Load => Settings.RateHz / SensingRateHz;

    /// <summary>Times the detectors in turns, so that their rates can be compared on a busy machine.</summary>
    public static Throughput[] Measure(IReadOnlyList<DetectorSettings> detectors, TimeSpan duration) =>
        2 * detectors[0].Antennas * detectors[0].WindowFrames <= MaxSharedWindowFloats
            ? MeasureInterleaved(detectors, duration)
            : [.. detectors.SelectMany(settings => MeasureInterleaved([settings], duration / detectors.Count))];

    private static Throughput[] MeasureInterleaved(IReadOnlyList<DetectorSettings> detectors, TimeSpan duration)
    {
        (BenchmarkCase Sensing, BenchmarkCase Alone)[] entries = [.. detectors.Select(CreateCases)];
        BenchmarkCase.RunInterleaved([.. entries.SelectMany(entry => new[] { entry.Sensing, entry.Alone })], duration);
        return
        [
            .. detectors.Zip(entries, (settings, entry) => new Throughput(
                settings,
                settings.WindowFrames / entry.Sensing.BestSeconds,
                settings.WindowFrames / entry.Alone.BestSeconds,
                entry.Sensing.AllocatedBytes + entry.Alone.AllocatedBytes)),
        ];
    }

    private static (BenchmarkCase Sensing, BenchmarkCase Alone) CreateCases(DetectorSettings settings)
    {
        var detector = Detector.Create(settings);
        var judge = new WindowJudge(new MemorylessTest(detector), clipLevel: 1, new HoldOff(1, 1));
        var window = new AlignedArray<float>(2 * settings.Antennas * settings.WindowFrames);

        // Taking DC out costs time, so the detectors that are meant for it are given some.
        bool hasDc = settings.ChosenKind == DetectorKind.Robust || settings.Calibration is not null;
        var quiet = new SceneSettings { Antennas = settings.Antennas, OnFrames = 0, DcOffsetDb = hasDc ? DcOffsetDb : null };
        new Scene(quiet).Fill(window.Span);
        int peakAt = settings.WindowFrames / 2 * 2 * settings.Antennas, turn = 0;
        int peakBits = BitConverter.SingleToInt32Bits(window.Span.ToArray().Max());
        double Sense()
        {
            // The same window again would be the fault `repeating`, so its peak differs each time.
            window.Span[peakAt] = BitConverter.Int32BitsToSingle(peakBits + 1 + (turn++ & 0xFFFFF));
            return Trusted(judge.Judge(window.Span, followsGap: false).Statistic);
        }

        return (
            new BenchmarkCase("sensing", Sense),
            new BenchmarkCase("detector", () => Trusted(detector.Detect(window.Span).Statistic)));
    }

    // A window that is given up on takes less time than one that is judged.
    private static double Trusted(double statistic) => double.IsFinite(statistic)
        ? statistic
        : throw new InvalidOperationException("bench: a detector could not judge plain noise.");
}
