using Ncc.Embedded.Core.Detection;

namespace Ncc.Embedded.Lab.Paper;

/// <summary>One of the node's own detectors in a comparison, under the name that the figures give it.</summary>
internal sealed record NamedDetector(string Name, DetectorSettings Settings)
{
    public static NamedDetector Of(DetectorKind kind, PaperScene scene) => new(
        kind.Name(),
        new DetectorSettings { Kind = kind, Antennas = scene.Antennas, WindowFrames = scene.WindowFrames });

    /// <summary>Every detector that the node ships, with its default settings.</summary>
    public static NamedDetector[] Shipped(PaperScene scene) =>
        [.. DetectorType.KindsFor(scene.Antennas).Select(kind => Of(kind, scene))];

    /// <summary>The thresholds that the node would use for each of <see cref="Tally.FalseAlarmRates"/>.</summary>
    public double[] Thresholds() =>
        [.. Tally.FalseAlarmRates.Select(rate => Detector.Create(Settings with { FalseAlarmProbability = rate }).Threshold)];
}
