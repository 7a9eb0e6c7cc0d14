using System.Numerics;

namespace Ncc.Embedded.Core.Channels.Bank;

/// <summary>One complex value of each of several series, a series to a lane.</summary>
internal record struct ComplexLanes(Vector<float> Real, Vector<float> Imaginary)
{
    public readonly Vector<float> Power => (Real * Real) + (Imaginary * Imaginary);

    public static ComplexLanes operator *(ComplexLanes left, ComplexLanes right) => new(
        (left.Real * right.Real) - (left.Imaginary * right.Imaginary),
        (left.Real * right.Imaginary) + (left.Imaginary * right.Real));
}

/// <summary>
/// y[u] = Σ x[k] exp(+2πi k u / n) in each lane, by Stockham's passes. The length may have the factors 2, 3, 5 and 7, so that
/// there is one within a few percent of any channel's width.
/// </summary>
internal sealed class MixedRadixFft
{
    private static readonly int[] Radices = [4, 2, 3, 5, 7];

    private readonly (float Cos, float Sin)[] _turns;

    public MixedRadixFft(int points)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(Takes(points), true, nameof(points));
        _turns = new (float, float)[points];
        for (int at = 0; at < points; at++)
        {
            (double sin, double cos) = double.SinCosPi(2.0 * at / points);
            _turns[at] = ((float)cos, (float)sin);
        }
    }

    public static bool Takes(int points)
    {
        foreach (int radix in Radices)
        {
            while (points > 1 && points % radix == 0)
            {
                points /= radix;
            }
        }

        return points == 1;
    }

    /// <summary>Overwrites both spans, and returns the one that holds the result.</summary>
    public Span<ComplexLanes> Inverse(Span<ComplexLanes> values, Span<ComplexLanes> spare)
    {
        int stride = 1;
        foreach (int radix in Radices)
        {
            for (; _turns.Length / stride % radix == 0; stride *= radix)
            {
                Pass(values, spare, radix, stride);
                Span<ComplexLanes> used = values;
                values = spare;
                spare = used;
            }
        }

        return values[.._turns.Length];
    }

    // y[q + s (r p + k)] = Σⱼ x[q + s p + j n / r] ω^(k (s p + j n / r)), with the butterfly and the twiddle in one factor.
    private void Pass(ReadOnlySpan<ComplexLanes> from, Span<ComplexLanes> to, int radix, int stride)
    {
        ReadOnlySpan<(float Cos, float Sin)> turns = _turns;
        int points = turns.Length, part = points / radix;
        for (int start = 0, target = 0; start < part; start += stride)
        {
            for (int k = 0; k < radix; k++)
            {
                for (int q = 0; q < stride; q++)
                {
                    Vector<float> real = default, imaginary = default, realRest = default, imaginaryRest = default;
                    for (int at = start + q, turn = k * start; at < points; at += part, turn += k * part)
                    {
                        turn -= turn >= points ? points : 0;
                        Vector<float> cos = new(turns[turn].Cos), sin = new(turns[turn].Sin);
                        ComplexLanes x = from[at];
                        real = Vector.MultiplyAddEstimate(x.Real, cos, real);
                        realRest = Vector.MultiplyAddEstimate(x.Imaginary, sin, realRest);
                        imaginary = Vector.MultiplyAddEstimate(x.Imaginary, cos, imaginary);
                        imaginaryRest = Vector.MultiplyAddEstimate(x.Real, sin, imaginaryRest);
                    }

                    to[target++] = new ComplexLanes(real - realRest, imaginary + imaginaryRest);
                }
            }
        }
    }
}
