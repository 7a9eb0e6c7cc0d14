using Ncc.Embedded.Core.Detection.Evidence;
using Ncc.Embedded.Core.Thresholds;

namespace Ncc.Embedded.Core.Detection;

/// <summary>The evidence in R, which a carrier offset leaves alone, plus the strongest noncircular line at any offset.</summary>
internal sealed class SearchDetector : AdaptiveDetector
{
    private const NullStatistic Statistic = NullStatistic.StandardPairs;

    private readonly Beam? _beam;
    private readonly LineSearch _line;

    public SearchDetector(DetectorSettings settings)
        : base(DetectorKind.Search, settings, ThresholdFor, ReceiverAllowance.For(settings).Imbalance)
    {
        if (Antennas > 1)
        {
            Pairs = new PairSum(Statistic, settings, Correlations, Scaled);
            _beam = new Beam(Correlations, Scaled);
        }

        _line = new LineSearch(_beam?.Output ?? Scaled, SpanCycles(settings), ReceiverAllowance.For(settings));
    }

    protected override Decision ComputeStatistic(bool isLimited)
    {
        _beam?.Form();
        (double evidence, double offsetCycles) = _line.Find(isLimited);
        return new Decision(evidence + (Pairs?.Measure() ?? 0), Threshold, offsetCycles);
    }

    private static double SpanCycles(DetectorSettings settings) => Math.Min(0.5, settings.CarrierSpanHz / settings.RateHz ?? 0.5);

    private static double ThresholdFor(DetectorSettings settings) =>
        new LineLaw(settings.WindowFrames, Math.Min(1, 4 * SpanCycles(settings)) * settings.WindowFrames)
            .UpperQuantile(PairSum.Degrees(Statistic, settings.Antennas), settings.FalseAlarmProbability);
}
