using MathNet.Numerics;

namespace Ncc.Embedded.Core.Thresholds;

/// <summary>
/// The law of the strongest line in a stretch of white noise's spectrum. A line that holds the share q of the power has the
/// evidence −2 (n − 1) ln(1 − q), which at one frequency is chi-square on 2 degrees.
/// </summary>
/// <param name="frames">The independent frames, n.</param>
/// <param name="widthBins">The stretch that is searched, in cycles per window.</param>
internal sealed class LineLaw(double frames, double widthBins)
{
    // Steps of the numerical convolution with the chi-square law.
    private const int Slices = 400;

    // Solving takes milliseconds, and a bank of channels asks the same question many times. The entries are immutable,
    // so threads that race can lose one but never read a wrong one.
    private static readonly Solution?[] Recent = new Solution?[8];

    private readonly double _crossings =
        widthBins * Math.Sqrt(Math.PI / 3) * Math.Exp(SpecialFunctions.GammaLn(frames) - SpecialFunctions.GammaLn(frames - 0.5));

    /// <summary>
    /// The value that the line's evidence plus an independent chi-square variable exceeds with this probability.
    /// </summary>
    public double UpperQuantile(int degrees, double probability)
    {
        var question = (frames, widthBins, degrees, probability);
        foreach (Solution? known in Recent)
        {
            if (known is not null && known.Question == question)
            {
                return known.Quantile;
            }
        }

        double quantile =
            Tail.Invert(value => degrees == 0 ? UpperTail(value) : UpperTail(degrees, value), probability, degrees + 8);
        Array.Copy(Recent, 0, Recent, 1, Recent.Length - 1);
        Recent[0] = new Solution(question, quantile);
        return quantile;
    }

    // Hotelling's tube formula gives the mean number of peaks above a level, and they come nearly as a Poisson process.
    private double UpperTail(double value)
    {
        double logRest = -value / (2 * (frames - 1)), atStart = Math.Exp(-value / 2);
        double peaks = _crossings * Math.Sqrt(-SpecialFunctions.Expm1(logRest)) * Math.Exp((frames - 1.5) * logRest);
        return atStart - ((1 - atStart) * SpecialFunctions.Expm1(-peaks));
    }

    private double UpperTail(int degrees, double value)
    {
        double tail = 0, step = value / Slices, above = 1;
        for (int slice = 1; slice <= Slices; slice++)
        {
            double next = ChiSquare.UpperTail(degrees, slice * step);
            tail += (above - next) * UpperTail(value - ((slice - 0.5) * step));
            above = next;
        }

        return tail + above;
    }

    private sealed record Solution((double Frames, double WidthBins, int Degrees, double Probability) Question, double Quantile);
}
