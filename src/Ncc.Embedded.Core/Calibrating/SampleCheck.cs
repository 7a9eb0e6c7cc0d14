namespace Ncc.Embedded.Core.Calibrating;

/// <summary>Refuses samples that are not a healthy receiver's.</summary>
internal static class SampleCheck
{
    // Gaussian noise with this share at the rails, 3.3 deviations out, has lost only 0.2% of its power.
    private const double MaxClippedShare = 0.001;

    // A code holds this share of Gaussian noise when the step is 2.1 deviations.
    private const double CoarseShare = 0.7;

    public static void RequireHealthy(QuietSamples samples)
    {
        (long clipped, int channels) = (0, samples.Channels);
        var varies = new bool[channels];
        ReadOnlySpan<float> first = samples.Stretches[0].Span;
        foreach (ReadOnlyMemory<float> stretch in samples.Stretches)
        {
            int channel = 0;
            foreach (float value in stretch.Span)
            {
                if (!float.IsFinite(value))
                {
                    throw samples.Refusal($"{Name(channel)} has values that are not numbers. Check the format, or record again.");
                }

                clipped += Math.Abs(value) >= samples.ClipLevel ? 1 : 0;
                varies[channel] |= value != first[channel];
                channel = channel + 1 == channels ? 0 : channel + 1;
            }
        }

        if (Array.IndexOf(varies, false) is int still and >= 0)
        {
            throw samples.Refusal($"{Name(still)} never changes. Check its wiring and gain, and the antenna count.");
        }

        double share = (double)clipped / channels / samples.Frames;
        if (share > MaxClippedShare)
        {
            throw samples.Refusal($"{100 * share:0.#}% of the values clip. Lower the gain, or calibrate when the band is quiet.");
        }
    }

    /// <summary>
    /// Whether some channel sits on one code most of the time, as when the noise is under the converter's step.
    /// </summary>
    public static bool IsCoarse(QuietSamples samples)
    {
        ReadOnlyMemory<float> values = samples.Stretches[0];
        int frames = Math.Min(4096, values.Length / samples.Channels);
        return Enumerable.Range(0, samples.Channels).Any(channel =>
        {
            double[] probes = [.. Enumerable.Range(0, frames).Select(t => values.Span[(t * samples.Channels) + channel])];
            double median = Quantile(probes, 0.5);
            return probes.Count(value => value == median) > CoarseShare * probes.Length;
        });
    }

    public static string Name(int channel) => $"antenna {channel / 2}'s {(channel % 2 == 0 ? 'I' : 'Q')}";

    public static double Quantile(double[] values, double share)
    {
        double[] sorted = [.. values];
        Array.Sort(sorted);
        return sorted[(int)(share * sorted.Length)];
    }
}
