using System.Numerics;

namespace Ncc.Embedded.Core.Kernels.Fourier;

/// <summary>exp(2πi × cycles) with no branch to mispredict, which is most of the library's time on random angles.</summary>
internal static class Phasor
{
    /// <summary>To 13 digits: Taylor's series for an eighth of the angle, squared three times.</summary>
    public static Complex Of(double cycles)
    {
        double x = Math.Tau / 8 * (cycles - Math.Round(cycles)), s = x * x, s2 = s * s, s4 = s2 * s2;
        double sin = x * (1 - (s * (1.0 / 6)) + (s2 * ((1.0 / 120) - (s * (1.0 / 5040))))
            + (s4 * ((1.0 / 362880) - (s * (1.0 / 39916800)))));
        double cos = 1 - (s * 0.5) + (s2 * ((1.0 / 24) - (s * (1.0 / 720))))
            + (s4 * ((1.0 / 40320) - (s * (1.0 / 3628800)) + (s2 * (1.0 / 479001600))));
        for (int squaring = 0; squaring < 3; squaring++)
        {
            (cos, sin) = ((cos * cos) - (sin * sin), 2 * cos * sin);
        }

        return new Complex(cos, sin);
    }
}
