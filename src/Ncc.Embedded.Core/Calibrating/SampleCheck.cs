namespace Ncc.Embedded.Core.Calibrating;

/// <summary>Refuses samples that are not a healthy receiver's steady noise.</summary>
internal static class SampleCheck
{
    private const double MostClippedShare = 0.001;
    private const double CoarseShare = 0.7;
    private const int ShortestBlockFrames = 64;
    private const int LeastBlocks = 16;

    // A block is loud when it is this many spreads, and at least 1.5 dB, over the quiet tenth of the blocks.
    private const double LoudSpreads = 9;
    private const double LeastLogRise = 0.35;

    // A frame counts as at most this many typical ones, so that impulses, which are noise, do not make a block loud.
    private const float LoudestFrame = 5;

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
        if (share > MostClippedShare)
        {
            throw samples.Refusal($"{100 * share:0.#}% of the values clip. Lower the gain, or calibrate when the band is quiet.");
        }
    }

    /// <summary>Looks for a rise in power over blocks of several lengths, since bursts come in all of them.</summary>
    public static void RequireSteady(QuietSamples samples, double[] covariances)
    {
        float[] powers = FramePowers(samples, covariances);
        int step = 1 + (powers.Length / 4096);
        double[] probes = [.. powers.Where((_, frame) => frame % step == 0).Select(power => (double)power)];

        // The upper quartile, because in coarsely quantised noise most frames may have no power at all.
        float most = Math.Max(LoudestFrame * (float)Quantile(probes, 0.75), 1);
        for (int frames = ShortestBlockFrames; frames * LeastBlocks <= powers.Length; frames *= 4)
        {
            double[] levels =
                [.. powers.Chunk(frames).SkipLast(1).Select(block => Math.Log(0.01 + block.Average(p => Math.Min(p, most))))];
            double spread = Quantile([.. levels.Zip(levels.Skip(1), (a, b) => Math.Abs(a - b))], 0.5);
            double rise = levels.Max() - Quantile(levels, 0.1);
            if (rise > Math.Max(LoudSpreads * spread, LeastLogRise))
            {
                int frame = Array.IndexOf(levels, levels.Max()) * frames;
                throw samples.Refusal(
                    $"there is a burst or a rise in gain near frame {frame}. Calibrate on a quiet band at a fixed gain.");
            }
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

    // Each block has its own mean taken out, because DC that drifts is no burst.
    private static float[] FramePowers(QuietSamples samples, double[] covariances)
    {
        int channels = samples.Channels;
        var powers = new List<float>(samples.Frames);
        var block = new float[ShortestBlockFrames];
        foreach ((ReadOnlyMemory<float> memory, _) in samples.Windows(ShortestBlockFrames))
        {
            ReadOnlySpan<float> values = memory.Span;
            Array.Clear(block);
            for (int channel = 0; channel < channels; channel++)
            {
                double mean = 0, weight = 1 / (covariances[channel * (channels + 1)] * channels);
                for (int at = channel; at < values.Length; at += channels)
                {
                    mean += (double)values[at] / block.Length;
                }

                for (int at = channel, frame = 0; at < values.Length; at += channels, frame++)
                {
                    block[frame] += (float)(weight * (values[at] - mean) * (values[at] - mean));
                }
            }

            powers.AddRange(block);
        }

        return [.. powers];
    }
}
