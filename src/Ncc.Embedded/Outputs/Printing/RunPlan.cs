using Ncc.Embedded.Core.Detection;
using Ncc.Embedded.Core.Sensing;

namespace Ncc.Embedded.Outputs.Printing;

/// <summary>What a run is set to do.</summary>
internal sealed record RunPlan(string NodeName, SourceInfo Source, Detector Detector, DetectorSettings Settings)
{
    public string DetectorName => Detector.Kind.Name();
}
