using Ncc.Embedded.Core.Detection.Eigen;
using Ncc.Embedded.Core.Detection.Ncc;
using Ncc.Embedded.Core.Detection.Robust;
using Ncc.Embedded.Core.Detection.Search;

namespace Ncc.Embedded.Core.Detection;

/// <summary>One row of the table of detectors. A new detector is a folder, a <see cref="DetectorKind"/> and a row.</summary>
/// <param name="Kind">Its public name.</param>
/// <param name="MinAntennas">The fewest antennas that it works with.</param>
/// <param name="Create">Makes it from settings that have been validated.</param>
internal sealed record DetectorType(DetectorKind Kind, int MinAntennas, Func<DetectorSettings, Detector> Create)
{
    public static IReadOnlyList<DetectorType> All { get; } =
    [
        new(DetectorKind.Ncc, MinAntennas: 1, settings => new NccDetector(settings)),
        new(DetectorKind.Robust, MinAntennas: 2, settings => new RobustDetector(settings)),
        new(DetectorKind.Eigen, MinAntennas: 1, settings => new EigenDetector(settings)),
        new(DetectorKind.Search, MinAntennas: 1, settings => new SearchDetector(settings)),
    ];

    /// <summary>Null for <see cref="DetectorKind.Auto"/> and for a value that has no row.</summary>
    public static DetectorType? Of(DetectorKind kind) => All.FirstOrDefault(type => type.Kind == kind);

    /// <summary>The detectors that work with this many antennas.</summary>
    public static DetectorKind[] KindsFor(int antennas) =>
        [.. All.Where(type => antennas >= type.MinAntennas).Select(type => type.Kind)];

    /// <summary>What <see cref="DetectorKind.Auto"/> stands for with these settings.</summary>
    public static DetectorKind Choose(DetectorSettings settings) =>
        settings.Antennas == 1 ? DetectorKind.Search
        : settings.Calibration is { ResidualNoise.IsIdeal: true } && NccDetector.DetectsStrongSignals(settings) ? DetectorKind.Ncc
        : DetectorKind.Robust;
}
