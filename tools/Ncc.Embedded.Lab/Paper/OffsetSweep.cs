using Ncc.Embedded.Core.Detection;
using Ncc.Embedded.Lab.Plots;

namespace Ncc.Embedded.Lab.Paper;

/// <summary>Detection in the scene of Fig. 2a as the carrier moves off the centre of the band.</summary>
internal static class OffsetSweep
{
    private const double NarrowSpanCyclesPerFrame = 0.01;

    private static readonly double[] CyclesPerWindow = [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.75, 1, 1.25, 1.5, 2];

    public static Curve[] Measure(Simulator simulator, int runs)
    {
        DetectorSettings search = NamedDetector.Of(DetectorKind.Search, Panel.A.Scene).Settings;
        NamedDetector[] named =
        [
            .. NamedDetector.Shipped(Panel.A.Scene),
            new("search-narrow", search with { RateHz = 1, CarrierSpanHz = NarrowSpanCyclesPerFrame }),
        ];
        Condition[] conditions = Array.ConvertAll(CyclesPerWindow, cycles => new Condition(Panel.A.RocSnrDb, cycles));
        Dictionary<Condition, Tally> tallies = simulator.Measure("Carrier offsets", named, conditions, runs);
        return Array.ConvertAll(
            tallies[conditions[0]].Detectors,
            detector => new Curve(detector, CyclesPerWindow, Array.ConvertAll(conditions, at => tallies[at].Share(detector))));
    }
}
