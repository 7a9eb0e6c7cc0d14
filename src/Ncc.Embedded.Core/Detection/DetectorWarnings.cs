using Ncc.Embedded.Core.Detection.Evidence;
using static System.FormattableString;

namespace Ncc.Embedded.Core.Detection;

/// <summary>
/// What a user should know when settings cannot give the false-alarm rate asked for, or cannot hear a strong signal.
/// </summary>
internal static class DetectorWarnings
{
    // The statistic of a signal 10 dB over the noise comes to about this share of its noiseless value.
    private const double StrongShare = 0.8;
    private const int ShortWindowFrames = 64;

    public static List<string> Of(Detector detector, DetectorSettings settings)
    {
        string?[] all =
        [
            Deafness(detector), AsymptoticThreshold(detector, settings), LoneAntenna(detector, settings),
            ShortWindow(detector, settings), UnidealNoise(detector, settings), ShortCalibration(settings),
        ];
        var caveats = new List<string>();
        foreach (string? caveat in all)
        {
            if (caveat is not null)
            {
                caveats.Add(caveat);
            }
        }

        return caveats;
    }

    /// <summary>Whether a strong circular signal reaches a threshold of the paper's statistic.</summary>
    public static bool NccHearsCircular(int antennas, double threshold) =>
        threshold < StrongShare * antennas * (antennas - 1) / 2;

    private static string? Deafness(Detector detector)
    {
        int m = detector.Antennas;
        (bool circular, bool noncircular) = detector.Kind switch
        {
            DetectorKind.Ncc => (NccHearsCircular(m, detector.Threshold), detector.Threshold < StrongShare * m * (m - 0.5)),
            DetectorKind.Eigen => (StrongShare * m > detector.Threshold, 1 + (StrongShare * ((2 * m) - 1)) > detector.Threshold),
            DetectorKind.Search when m == 1 =>
                (true, PairEvidence.Standard(StrongShare, detector.WindowFrames) > detector.Threshold),
            _ => (true, true),
        };
        string name = detector.Kind switch { DetectorKind.Ncc => "ncc", DetectorKind.Eigen => "eigen", _ => "search" };
        return (circular, noncircular, m) switch
        {
            (_, false, _) => $"{name} can miss even a strong signal in so short a window at this pfa. Use a longer window.",
            (false, _, 1) => $"{name} on one antenna hears only noncircular signals at 0 Hz. Use search for the rest.",
            (false, _, _) => $"{name} can miss a strong circular or off-centre signal in so short a window. Use auto.",
            _ => null,
        };
    }

    private static string? AsymptoticThreshold(Detector detector, DetectorSettings settings)
    {
        if (detector.Kind != DetectorKind.Ncc || settings.Calibration is not null)
        {
            return null;
        }

        double Exact(double times) =>
            NccDetector.ExactThreshold(
                settings.Antennas, settings.WindowFrames, Math.Min(0.9, times * settings.FalseAlarmProbability));
        string? error =
            detector.Threshold < Exact(2) ? "over twice" : detector.Threshold > Exact(1.0 / 3) ? "under a third of" : null;
        return error is null
            ? null
            : $"ncc's threshold is for long windows: this one gives {error} the false alarms asked for. Use auto.";
    }

    private static string? LoneAntenna(Detector detector, DetectorSettings settings) =>
        detector.Kind == DetectorKind.Search && settings.Antennas == 1 && settings.Calibration is null
            ? "With one antenna and no calibration, I/Q imbalance over 1.7 dB or 11°, a spur, or noise narrower than a tenth of "
                + "the band counts as a signal, and a weak signal at exactly 0 Hz is taken for imbalance. "
                + "`ncc-node calibrate` mends this."
            : null;

    private static string? ShortWindow(Detector detector, DetectorSettings settings) =>
        detector.Kind is DetectorKind.Robust or DetectorKind.Search && settings.Calibration is null
            && settings.WindowFrames < ShortWindowFrames
            ? Invariant($"A window of {settings.WindowFrames} frames is too short to learn the noise from, so filtered or ")
                + "coarsely quantised noise may not keep the false-alarm rate, and a burst may be missed. "
                + Invariant($"Use {ShortWindowFrames} frames or more.")
            : null;

    private static string? UnidealNoise(Detector detector, DetectorSettings settings) =>
        detector.Kind is DetectorKind.Ncc or DetectorKind.Eigen && settings.Calibration is { ResidualNoise.IsIdeal: false }
            ? "The calibrated noise is not steady and Gaussian, so this detector gives too many false alarms. Use auto."
            : null;

    private static string? ShortCalibration(DetectorSettings settings) =>
        settings.Calibration is { } calibration && calibration.Frames < 10L * settings.WindowFrames
            ? Invariant($"The calibration rests on {calibration.Frames} frames, under ten windows, so its own error ")
                + "costs sensitivity and shifts the false-alarm rate. Calibrate for longer, or use a shorter window."
            : null;
}
