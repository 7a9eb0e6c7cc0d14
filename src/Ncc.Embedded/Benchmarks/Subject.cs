using Ncc.Embedded.Core.Detection;

namespace Ncc.Embedded.Benchmarks;

/// <summary>One way of sensing that is to be timed.</summary>
/// <param name="Settings">The sizes, the detector and the calibration.</param>
/// <param name="Create">Makes a new test from such settings.</param>
internal sealed record Subject(DetectorSettings Settings, Func<DetectorSettings, IOccupancyTest> Create)
{
    public bool HasBackground { get; init; }

    public int Channels { get; init; }

    public static Subject DetectorAlone(DetectorSettings settings) =>
        new(settings, wanted => new MemorylessTest(Detector.Create(wanted)));

    public IOccupancyTest NewTest() => Create(Settings);
}
