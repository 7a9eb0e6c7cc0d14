using System.Numerics;

namespace Ncc.Embedded.Core.Detection.Evidence;

/// <summary>
/// Likelihood-ratio tests that two antennas are independent. Unlike a squared correlation they are chi-square even in
/// a short window, and grow without bound as the noise vanishes.
/// </summary>
internal static class PairEvidence
{
    private const double LeastUnexplained = 1e-12;

    public static double Norm(this Complex value) => (value.Real * value.Real) + (value.Imaginary * value.Imaginary);

    /// <summary>From |r|² alone, on 2 degrees of freedom.</summary>
    public static double Standard(double standard, double frames) => 2 * (frames - 1) * NegativeLog(1 - standard);

    /// <summary>From |r|² and |c|², on 4: Wilks's Λ of the I/Q pairs, whose canonical correlations are |r| ± |c|.</summary>
    public static double Augmented(double standard, double complementary, double frames) =>
        (frames - 2.5) * NegativeLog(
            1 - (2 * (standard + complementary)) + ((standard - complementary) * (standard - complementary)));

    /// <summary>−ln of the share of power that is left unexplained.</summary>
    public static double NegativeLog(double unexplained) => -Math.Log(Math.Max(LeastUnexplained, unexplained));
}
