using System.Numerics;

namespace Ncc.Embedded.Core.Backgrounds;

/// <summary>Sums over the bins of spectra.</summary>
internal static class Spectra
{
    public static float Mean(ReadOnlySpan<float> spectrum)
    {
        Vector<float> sums = default;
        int bin = 0;
        for (; bin + Vector<float>.Count <= spectrum.Length; bin += Vector<float>.Count)
        {
            sums += new Vector<float>(spectrum[bin..]);
        }

        float sum = Vector.Sum(sums);
        for (; bin < spectrum.Length; bin++)
        {
            sum += spectrum[bin];
        }

        return sum / spectrum.Length;
    }

    public static float Dot(ReadOnlySpan<float> left, ReadOnlySpan<float> right)
    {
        Vector<float> sums = default;
        int bin = 0;
        for (; bin + Vector<float>.Count <= left.Length; bin += Vector<float>.Count)
        {
            sums += new Vector<float>(left[bin..]) * new Vector<float>(right[bin..]);
        }

        float sum = Vector.Sum(sums);
        for (; bin < left.Length; bin++)
        {
            sum += left[bin] * right[bin];
        }

        return sum;
    }

    /// <summary>sums += (scale × spectrum + offset) × weights</summary>
    public static void AddWeighted(
        ReadOnlySpan<float> spectrum, float scale, float offset, ReadOnlySpan<float> weights, Span<float> sums)
    {
        int bin = 0;
        for (; bin + Vector<float>.Count <= spectrum.Length; bin += Vector<float>.Count)
        {
            Vector<float> value = (new Vector<float>(spectrum[bin..]) * scale) + new Vector<float>(offset);
            (new Vector<float>(sums[bin..]) + (value * new Vector<float>(weights[bin..]))).CopyTo(sums[bin..]);
        }

        for (; bin < spectrum.Length; bin++)
        {
            sums[bin] += ((spectrum[bin] * scale) + offset) * weights[bin];
        }
    }

    /// <summary>mean = keep × mean + scale × spectrum, and weights = 1 / (mean + offset)</summary>
    public static void Blend(
        ReadOnlySpan<float> spectrum, float scale, float keep, Span<float> mean, float offset, Span<float> weights)
    {
        int bin = 0;
        for (; bin + Vector<float>.Count <= spectrum.Length; bin += Vector<float>.Count)
        {
            Vector<float> value = (new Vector<float>(spectrum[bin..]) * scale) + (new Vector<float>(mean[bin..]) * keep);
            value.CopyTo(mean[bin..]);
            (Vector<float>.One / (value + new Vector<float>(offset))).CopyTo(weights[bin..]);
        }

        for (; bin < spectrum.Length; bin++)
        {
            mean[bin] = (spectrum[bin] * scale) + (mean[bin] * keep);
            weights[bin] = 1 / (mean[bin] + offset);
        }
    }
}
