using System.Numerics;
using System.Runtime.InteropServices;

namespace Ncc.Embedded.Core.Backgrounds;

/// <summary>Sums over the bins of spectra.</summary>
internal static class Spectra
{
    public static float Mean(ReadOnlySpan<float> spectrum)
    {
        Vector<float> sums = default;
        foreach (Vector<float> values in Vectors(spectrum))
        {
            sums += values;
        }

        float sum = Vector.Sum(sums);
        for (int bin = Whole(spectrum); bin < spectrum.Length; bin++)
        {
            sum += spectrum[bin];
        }

        return sum / spectrum.Length;
    }

    public static float Dot(ReadOnlySpan<float> left, ReadOnlySpan<float> right)
    {
        ReadOnlySpan<Vector<float>> a = Vectors(left), b = Vectors(right)[..a.Length];
        Vector<float> sums = default;
        for (int at = 0; at < a.Length; at++)
        {
            sums += a[at] * b[at];
        }

        float sum = Vector.Sum(sums);
        for (int bin = Whole(left); bin < left.Length; bin++)
        {
            sum += left[bin] * right[bin];
        }

        return sum;
    }

    /// <summary>sums += (scale × spectrum + offset) × weights</summary>
    public static void AddWeighted(
        ReadOnlySpan<float> spectrum, float scale, float offset, ReadOnlySpan<float> weights, Span<float> sums)
    {
        ReadOnlySpan<Vector<float>> values = Vectors(spectrum), factors = Vectors(weights)[..values.Length];
        Span<Vector<float>> totals = Vectors(sums)[..values.Length];
        Vector<float> scales = new(scale), offsets = new(offset);
        for (int at = 0; at < values.Length; at++)
        {
            totals[at] += ((values[at] * scales) + offsets) * factors[at];
        }

        for (int bin = Whole(spectrum); bin < spectrum.Length; bin++)
        {
            sums[bin] += ((spectrum[bin] * scale) + offset) * weights[bin];
        }
    }

    /// <summary>mean = keep × mean + scale × spectrum, and weights = 1 / (mean + offset)</summary>
    public static void Blend(
        ReadOnlySpan<float> spectrum, float scale, float keep, Span<float> mean, float offset, Span<float> weights)
    {
        ReadOnlySpan<Vector<float>> values = Vectors(spectrum);
        Span<Vector<float>> means = Vectors(mean)[..values.Length], inverses = Vectors(weights)[..values.Length];
        Vector<float> scales = new(scale), keeps = new(keep), offsets = new(offset);
        for (int at = 0; at < values.Length; at++)
        {
            Vector<float> value = means[at] = (values[at] * scales) + (means[at] * keeps);
            inverses[at] = Vector<float>.One / (value + offsets);
        }

        for (int bin = Whole(spectrum); bin < spectrum.Length; bin++)
        {
            mean[bin] = (spectrum[bin] * scale) + (mean[bin] * keep);
            weights[bin] = 1 / (mean[bin] + offset);
        }
    }

    /// <summary>pairs[i] = values[i] + values[i + 1]</summary>
    public static void AddNeighbours(ReadOnlySpan<float> values, Span<float> pairs)
    {
        Span<Vector<float>> sums = Vectors(pairs);
        ReadOnlySpan<Vector<float>> these = Vectors(values)[..sums.Length], next = Vectors(values[1..])[..sums.Length];
        for (int at = 0; at < sums.Length; at++)
        {
            sums[at] = these[at] + next[at];
        }

        for (int at = Whole(pairs); at < pairs.Length; at++)
        {
            pairs[at] = values[at] + values[at + 1];
        }
    }

    /// <summary>evens[i] = values[2i]</summary>
    public static void KeepEvens(ReadOnlySpan<float> values, Span<float> evens)
    {
        // Narrowing a pair of floats as one integer keeps the first.
        Span<Vector<float>> kept = Vectors(evens);
        ReadOnlySpan<Vector<ulong>> pairs = MemoryMarshal.Cast<float, Vector<ulong>>(values);
        for (int at = 0; at < kept.Length; at++)
        {
            kept[at] = Vector.AsVectorSingle(Vector.Narrow(pairs[2 * at], pairs[(2 * at) + 1]));
        }

        for (int at = Whole(evens); at < evens.Length; at++)
        {
            evens[at] = values[2 * at];
        }
    }

    private static int Whole(ReadOnlySpan<float> bins) => bins.Length & -Vector<float>.Count;

    private static ReadOnlySpan<Vector<float>> Vectors(ReadOnlySpan<float> bins) =>
        MemoryMarshal.Cast<float, Vector<float>>(bins);

    private static Span<Vector<float>> Vectors(Span<float> bins) => MemoryMarshal.Cast<float, Vector<float>>(bins);
}
