using static System.FormattableString;

namespace Ncc.Embedded.Core.Detection;

/// <summary>The warnings that several detectors share. Each is null where it does not apply.</summary>
internal static class DetectorWarnings
{
    /// <summary>The squared correlation of two antennas that each have a signal 10 dB over the noise: (10 / 11)² ≈ 0.8.</summary>
    public const double StrongCorrelation = 0.8;

    /// <summary>The shortest window in which the Lab's `false-alarms` finds the rate held on filtered and coarse noise.</summary>
    private const int MinAdaptiveFrames = 64;

    // A calibration on N frames raises a correlation's variance by K / N, so ten windows keep that under a tenth.
    private const long MinCalibrationWindows = 10;

    /// <summary>Warns if the statistic of a signal 10 dB over the noise would not reach the threshold.</summary>
    /// <param name="detector">The detector.</param>
    /// <param name="circular">Its statistic for such a signal that is circular, or off the tuned frequency.</param>
    /// <param name="noncircular">Its statistic for such a signal that is fully noncircular.</param>
    public static string? MissesStrongSignal(Detector detector, double circular, double noncircular)
    {
        string name = detector.Kind.Name();
        return noncircular <= detector.Threshold
            ? $"{name} can miss even a strong signal in so short a window at this pfa. Use a longer window."
            : circular > detector.Threshold ? null
            : detector.Antennas == 1 ? $"{name} on one antenna hears only noncircular signals at 0 Hz. Use search for the rest."
            : $"{name} can miss a strong circular or off-centre signal in so short a window. Use auto.";
    }

    /// <summary>For a detector that estimates the noise from the window.</summary>
    public static string? ShortWindow(DetectorSettings settings) =>
        settings.Calibration is null && settings.WindowFrames < MinAdaptiveFrames
            ? Invariant($"A window of {settings.WindowFrames} frames is too short to learn the noise from, so filtered or ")
                + "coarsely quantised noise may not keep the false-alarm rate, and a burst may be missed. "
                + Invariant($"Use {MinAdaptiveFrames} frames or more.")
            : null;

    /// <summary>For a detector that assumes Gaussian noise.</summary>
    public static string? NonGaussianNoise(DetectorSettings settings) => settings.Calibration is { ResidualNoise.IsIdeal: false }
        ? "The calibrated noise is not steady and Gaussian, so this detector gives too many false alarms. Use auto."
        : null;

    public static string? ShortCalibration(DetectorSettings settings) =>
        settings.Calibration is { } calibration && calibration.Frames < MinCalibrationWindows * settings.WindowFrames
            ? Invariant($"The calibration rests on {calibration.Frames} frames, under ten windows, so its own error ")
                + "costs sensitivity and shifts the false-alarm rate. Calibrate for longer, or use a shorter window."
            : null;
}
