using MathNet.Numerics;

namespace Ncc.Embedded.Core.Thresholds;

/// <summary>The F law of one mean of Gaussian noise's power over another, in a form that the running loop can afford.</summary>
internal static class PowerRatioLaw
{
    /// <summary>The value that a standard normal variable exceeds with this probability.</summary>
    public static double NormalQuantile(double probability) => Math.Sqrt(2) * SpecialFunctions.ErfcInv(2 * probability);

    /// <summary>
    /// The ratio that is as rare as the normal deviate z, which is negative for the lower tail. The cube root of a mean power
    /// is nearly normal, so z = ((1 − b) F^⅓ − (1 − a)) / √(a + b F^⅔), with a and b a ninth of each variance (Paulson, 1942).
    /// </summary>
    /// <param name="z">From <see cref="NormalQuantile"/>.</param>
    /// <param name="variance">The upper mean's variance over its square: 1 / n for n independent complex values.</param>
    /// <param name="referenceVariance">The same for the lower mean; 0 if it is known exactly.</param>
    /// <returns>Infinity or 0 if the means are too uncertain for any ratio to be that rare.</returns>
    public static double Quantile(double z, double variance, double referenceVariance = 0)
    {
        double a = variance / 9, b = referenceVariance / 9, upper = 1 - a, lower = 1 - b;
        double lead = (lower * lower) - (z * z * b), spread = (a * lead) + (b * upper * upper);
        if (lead <= 0)
        {
            return z > 0 ? double.PositiveInfinity : 0;
        }

        double root = Math.Max(0, ((upper * lower) + (z * Math.Sqrt(spread))) / lead);
        return root * root * root;
    }
}
