using System.Numerics;

namespace Ncc.Embedded.Core.Detection.Evidence;

/// <summary>
/// Likelihood-ratio tests that two antennas are independent. Unlike a squared correlation they are chi-square even in
/// a short window, and grow without bound as the noise vanishes.
/// </summary>
internal static class PairEvidence
{
    // Keeps the logarithm finite for antennas that are exact copies.
    private const double MinUnexplained = 1e-12;

    public static double Norm(this Complex value) => (value.Real * value.Real) + (value.Imaginary * value.Imaginary);

    /// <summary>−2 (n − 1) ln(1 − |r|²), which for n frames of noise is exactly chi-square on 2 degrees.</summary>
    public static double Standard(double standard, double frames) => 2 * (frames - 1) * NegativeLog(1 - standard);

    /// <summary>
    /// −(n − 2.5) ln Λ on 4 degrees. Λ is Wilks's for two I/Q pairs, whose canonical correlations are |r| ± |c|, and 2.5 is
    /// Bartlett's correction (p + q + 1) / 2 for p = q = 2.
    /// </summary>
    public static double Augmented(double standard, double complementary, double frames) =>
        (frames - 2.5) * NegativeLog(
            1 - (2 * (standard + complementary)) + ((standard - complementary) * (standard - complementary)));

    private static double NegativeLog(double unexplained) => -Math.Log(Math.Max(MinUnexplained, unexplained));
}
