using Ncc.Embedded.Core.Detection.Evidence;
using Ncc.Embedded.Core.Thresholds;

namespace Ncc.Embedded.Core.Detection.Search;

/// <summary>The evidence in R, which a carrier offset leaves alone, plus the strongest noncircular line at any offset.</summary>
internal sealed class SearchDetector : AdaptiveDetector
{
    private const NullStatistic Statistic = NullStatistic.StandardPairs;

    private const string LoneAntennaWarning =
        "With one antenna and no calibration, I/Q imbalance over 1.7 dB or 11°, a spur, or noise narrower than a tenth of "
        + "the band counts as a signal, and a weak signal at exactly 0 Hz is taken for imbalance. "
        + "`ncc-node calibrate` mends this.";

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

    internal override string?[] WarningsFor(DetectorSettings settings)
    {
        double strongLine = PairEvidence.Standard(DetectorWarnings.StrongCorrelation, WindowFrames);
        return
        [
            Antennas == 1 ? DetectorWarnings.MissesStrongSignal(this, strongLine, strongLine) : null,
            settings is { Antennas: 1, Calibration: null, HasBackground: false } ? LoneAntennaWarning : null,
            DetectorWarnings.ShortWindow(settings),
        ];
    }

    protected override Decision ComputeStatistic(bool isSignTest)
    {
        _beam?.Form();
        (double evidence, double offsetCycles) = _line.Find(isSignTest);
        return new Decision(evidence + (Pairs?.Measure() ?? 0), Threshold, offsetCycles);
    }

    private static double SpanCycles(DetectorSettings settings) => Math.Min(0.5, settings.CarrierSpanHz / settings.RateHz ?? 0.5);

    private static double ThresholdFor(DetectorSettings settings) =>
        new LineLaw(settings.WindowFrames, Math.Min(1, 4 * SpanCycles(settings)) * settings.WindowFrames)
            .UpperQuantile(PairSum.Degrees(Statistic, settings.Antennas), settings.FalseAlarmProbability);
}
