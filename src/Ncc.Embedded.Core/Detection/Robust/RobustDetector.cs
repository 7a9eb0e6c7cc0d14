using Ncc.Embedded.Core.Detection.Evidence;
using Ncc.Embedded.Core.Thresholds;

namespace Ncc.Embedded.Core.Detection.Robust;

/// <summary>Tests only that the antennas are independent. The statistic is chi-square on 2M(M − 1) degrees of freedom.</summary>
internal sealed class RobustDetector : AdaptiveDetector
{
    private const NullStatistic Statistic = NullStatistic.AugmentedPairs;

    public RobustDetector(DetectorSettings settings)
        : base(DetectorKind.Robust, settings, ThresholdFor, imbalanceLimit: 1) =>
        Pairs = new PairSum(Statistic, settings, Correlations, Scaled);

    internal override string?[] WarningsFor(DetectorSettings settings) => [DetectorWarnings.ShortWindow(settings)];

    protected override Decision ComputeStatistic(bool isSignTest) => new(Pairs!.Measure(), Threshold);

    private static double ThresholdFor(DetectorSettings settings) =>
        ChiSquare.UpperQuantile(PairSum.Degrees(Statistic, settings.Antennas), settings.FalseAlarmProbability);
}
