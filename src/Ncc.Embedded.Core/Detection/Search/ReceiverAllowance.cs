using Ncc.Embedded.Core.Calibrations;

namespace Ncc.Embedded.Core.Detection.Search;

/// <summary>How much a search puts down to the receiver, of the things that a receiver and a signal can both cause.</summary>
/// <param name="Imbalance">Noncircularity at 0 Hz, |c| / r.</param>
/// <param name="Asymmetry">The mean of z² / |z| that a coarse converter's noise still has when it is balanced.</param>
/// <param name="CorrelationTime">The longest that noise may have, in frames. Anything narrower in frequency is a signal.</param>
/// <param name="Residual">What a calibration leaves, if there is one.</param>
internal readonly record struct ReceiverAllowance(
    double Imbalance, double Asymmetry, double CorrelationTime, ResidualNoise Residual = default)
{
    // A gain error g gives (g² − 1) / (g² + 1) and a phase error φ gives sin φ, so this is 1.7 dB or 11°. [imbalance]
    private const double UsualImbalance = 0.2;

    // Enough for a converter whose step is twice the noise's deviation, with its DC between two codes. [asymmetry]
    private const double UsualAsymmetry = 0.03;

    // A receiver's own filters leave more than a twelfth of its band. [lone-narrow-signal]
    private const double UsualCorrelationTime = 12;

    // K / 4 lags show even a carrier a correlation time of only about K / 2, so a short window needs a lower limit
    // [short-narrow-signal]. Under 5, a half-band filter's noise would exceed it by chance [short-filtered-noise].
    private const double CorrelationTimePerFrame = 1.0 / 6;
    private const double MinCorrelationTime = 5;

    // A calibration on N frames leaves a noncircularity with an RMS of √(2 / N). This exceeds 99% of them. [calibration-error]
    private const double CalibrationError = 3;

    public static ReceiverAllowance For(DetectorSettings settings)
    {
        double correlationTime = settings.Antennas > 1
            ? double.PositiveInfinity
            : Math.Clamp(CorrelationTimePerFrame * settings.WindowFrames, MinCorrelationTime, UsualCorrelationTime);

        // An allowance also hides signals at 0 Hz, so the part of a fault that is lost in the sampling error gets none
        // [centred-bpsk]. That error is 1 / √K, and a beam averages M antennas' faults down by √M [centred-bpsk-array].
        double unseen = Math.Sqrt(settings.Antennas / (double)settings.WindowFrames);
        double imbalance = Math.Max(0, UsualImbalance - unseen), asymmetry = Math.Max(0, UsualAsymmetry - (unseen / 2));
        if (settings.Calibration is not { ResidualNoise: var residual } calibration)
        {
            return new(imbalance, asymmetry, correlationTime);
        }

        // Behind an ideal calibration the noise is white, so any autocorrelation is a signal's. [calibrated-narrow-signal]
        double error = Math.Max(0, (CalibrationError / Math.Sqrt(calibration.Frames)) - (unseen / 2));
        return residual.IsIdeal
            ? new(error, Asymmetry: 0, CorrelationTime: 0, residual)
            : new(Math.Max(imbalance, error), Math.Max(asymmetry, residual.Asymmetry), correlationTime, residual);
    }
}
