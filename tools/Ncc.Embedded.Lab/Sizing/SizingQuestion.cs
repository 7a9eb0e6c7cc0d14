using Ncc.Embedded.Core.Detection;
using Ncc.Embedded.Drivers.Simulation;

namespace Ncc.Embedded.Lab.Sizing;

/// <summary>A node's settings except its window, the signal that it must find, and how often it must find it.</summary>
internal sealed record SizingQuestion(DetectorSettings Node, SceneSettings Signal, double DetectionProbability)
{
    public Detector CreateDetector(int windowFrames) => Detector.Create(Node with { WindowFrames = windowFrames });
}
