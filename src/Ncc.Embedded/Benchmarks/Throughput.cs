using Ncc.Embedded.Core.Detection;

namespace Ncc.Embedded.Benchmarks;

/// <summary>How fast one way of sensing takes frames on one core.</summary>
/// <param name="Subject">What was timed.</param>
/// <param name="SensingRateHz">Frames per second through the health check, the whole test and the hold-off.</param>
/// <param name="DetectorRateHz">Frames per second through the detector alone. Null with channels.</param>
/// <param name="AllocatedBytes">What all the timed windows together allocated.</param>
internal sealed record Throughput(Subject Subject, double SensingRateHz, double? DetectorRateHz, long AllocatedBytes)
{
    private const double DcOffsetDb = 30;

    // Larger windows are timed one subject after another, since a small board could not hold them all at once.
    private const int MaxSharedWindowFloats = 1 << 18;

    /// <summary>The share of a core that sensing takes at the source's rate, if that is known.</summary>
    public double? Load => Subject.Settings.RateHz / SensingRateHz;

    /// <summary>Times the subjects in turns, so that their rates can be compared on a busy machine.</summary>
    public static Throughput[] Measure(IReadOnlyList<Subject> subjects, TimeSpan duration) =>
        2 * subjects[0].Settings.Antennas * subjects[0].Settings.WindowFrames <= MaxSharedWindowFloats
            ? MeasureInterleaved(subjects, duration)
            : [.. subjects.SelectMany(subject => MeasureInterleaved([subject], duration / subjects.Count))];

    private static Throughput[] MeasureInterleaved(IReadOnlyList<Subject> subjects, TimeSpan duration)
    {
        BenchmarkCase[][] groups = [.. subjects.Select(CreateCases)];
        BenchmarkCase.RunInterleaved([.. groups.SelectMany(group => group)], duration);

        // A window that is given up on takes less time than one that is judged.
        if (!groups.All(group => group.All(benchmark => double.IsFinite(benchmark.Result))))
        {
            throw new InvalidOperationException("bench: a detector could not judge plain noise.");
        }

        return
        [
            .. subjects.Zip(groups, (subject, group) => new Throughput(
                subject,
                subject.Settings.WindowFrames / group[0].BestSeconds,
                subject.Settings.WindowFrames / group.ElementAtOrDefault(1)?.BestSeconds,
                group.Sum(benchmark => benchmark.AllocatedBytes))),
        ];
    }

    private static BenchmarkCase[] CreateCases(Subject subject)
    {
        // Taking DC out costs time, so the tests that are meant for it are given some.
        DetectorSettings settings = subject.Settings;
        bool hasDc = settings.ChosenKind == DetectorKind.Robust || settings.Calibration is not null || subject.HasBackground;
        var windows = new QuietWindows(settings.Antennas, settings.WindowFrames, hasDc ? DcOffsetDb : null, settings.Calibration);
        IOccupancyTest test = subject.NewTest();
        BenchmarkCase sensing = windows.Sensing("sensing", test);
        return subject.Channels > 0 ? [sensing] : [sensing, windows.Detecting("detector", test.Detector)];
    }
}
