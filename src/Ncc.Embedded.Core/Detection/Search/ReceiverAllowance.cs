using Ncc.Embedded.Core.Calibrations;

namespace Ncc.Embedded.Core.Detection.Search;

/// <summary>How much a search puts down to the receiver, of the things that a receiver and a signal can both cause.</summary>
/// <param name="Imbalance">Noncircularity at 0 Hz, |c| / r.</param>
/// <param name="Asymmetry">
/// The line at 0 Hz that lopsided noise, such as a coarse converter's, still gives when it is balanced.
/// </param>
/// <param name="CorrelationTime">The band over the part of it that the noise fills. Anything narrower is a signal.</param>
/// <param name="Residual">What a calibration leaves, if there is one.</param>
internal readonly record struct ReceiverAllowance(double Imbalance, double Asymmetry, double CorrelationTime, ResidualNoise Residual = default)
{
    // A gain error of 1.7 dB or a phase error of 11°.
    private const double UsualImbalance = 0.2;
    private const double UsualAsymmetry = 0.03;
    private const double UsualCorrelationTime = 12;

    // A beam averages its antennas' faults, but R gathers them.
    private const int MostAveraged = 4;

    public static ReceiverAllowance For(DetectorSettings settings)
    {
        // A carrier has to come out narrower than the limit, and a short window cannot show it very narrow.
        double correlationTime =
            settings.Antennas > 1 ? double.PositiveInfinity : Math.Clamp(settings.WindowFrames / 6.0, 5, UsualCorrelationTime);

        // Allowing for a fault costs the signals at 0 Hz, so the part that a window is too short to see is not allowed for.
        double unseen = Math.Sqrt(Math.Min(settings.Antennas, MostAveraged) / (double)settings.WindowFrames);
        double imbalance = Math.Max(0, UsualImbalance - unseen), asymmetry = Math.Max(0, UsualAsymmetry - (unseen / 2));

        // A calibration leaves an imbalance of its own sampling error, which only a long window can see.
        double ErrorOf(Calibration calibration) => Math.Max(0, (3 / Math.Sqrt(calibration.Frames)) - (unseen / 2));
        return settings.Calibration switch
        {
            null => new(imbalance, asymmetry, correlationTime),
            { ResidualNoise.IsIdeal: true } ideal => new(ErrorOf(ideal), 0, CorrelationTime: 0, ideal.ResidualNoise),
            { } other => new(
                Math.Max(imbalance, ErrorOf(other)), Math.Max(asymmetry, other.ResidualNoise.Asymmetry), correlationTime, other.ResidualNoise),
        };
    }
}
