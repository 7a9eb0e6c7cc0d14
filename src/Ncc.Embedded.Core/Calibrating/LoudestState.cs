namespace Ncc.Embedded.Core.Calibrating;

/// <summary>The part of a recording in which a receiver's own noise, which comes and goes, is at its loudest.</summary>
/// <param name="Loud">The stretches in that state.</param>
/// <param name="Rest">The quieter stretches, and the changes between states.</param>
/// <param name="RiseDb">The loudest state's power over the quietest's.</param>
internal sealed record LoudestState(QuietSamples Loud, QuietSamples Rest, double RiseDb)
{
    // The level of 256 frames of white noise is good to 0.3 dB, so states that are 2 dB apart can be told apart.
    private const int GroupBlocks = 4;
    private const int GroupFrames = GroupBlocks * PowerProfile.BlockFrames;

    // The detectors take a rise of 10 dB for a signal. Learning one would also leave the node that much less sensitive.
    private const double MaxRiseDb = 10;

    public double Share => (double)Loud.Frames / (Loud.Frames + Rest.Frames);

    /// <summary>Keeps the louder part again and again, until what is left is steady. Null if it all is.</summary>
    /// <exception cref="BadInputException">That state is too loud for a receiver's own, or has too few frames.</exception>
    public static LoudestState? Find(QuietSamples samples, int minFrames)
    {
        QuietSamples loud = samples;
        var rest = new List<ReadOnlyMemory<float>>();
        while (new PowerProfile(loud).FindRise() is not null)
        {
            loud = KeepLouder(loud, rest);
            if (loud.Frames < minFrames)
            {
                string shortage = $"its loudest state lasts for only {loud.Frames} frames, of the {minFrames} that are needed.";
                throw samples.Refusal($"{shortage} Record for longer. Bursts under {4 * GroupFrames} frames cannot be learned.");
            }
        }

        if (rest.Count == 0)
        {
            return null;
        }

        QuietSamples others = samples with { Stretches = rest };
        double riseDb = 10 * Math.Log10(PowerQuantile(loud, 0.5) / PowerQuantile(others, 0.25));
        return riseDb <= MaxRiseDb
            ? new LoudestState(loud, others, riseDb)
            : throw samples.Refusal(
                $"its bursts are {Math.Min(riseDb, 99):0} dB over the rest, too loud for a receiver's own. Find a quiet band.");
    }

    private static double PowerQuantile(QuietSamples samples, double share)
    {
        double[] powers =
            [.. samples.Windows(GroupFrames).Select(group => (samples with { Stretches = [group.Values] }).Variance())];
        return SampleCheck.Quantile(powers, share);
    }

    // A group counts only if both its neighbours are loud too, since the change of state may fall inside the outer ones.
    private static QuietSamples KeepLouder(QuietSamples samples, List<ReadOnlyMemory<float>> rest)
    {
        int floats = GroupFrames * samples.Channels;
        ReadOnlyMemory<float>[] whole = [.. samples.Stretches.Select(stretch => stretch[..(stretch.Length / floats * floats)])];
        double[] levels = new PowerProfile(samples with { Stretches = whole }).Levels(GroupBlocks);
        double threshold = OtsuThreshold(levels);
        var loud = new List<ReadOnlyMemory<float>>();
        int offset = 0;
        foreach (ReadOnlyMemory<float> stretch in whole)
        {
            int groups = stretch.Length / floats;
            bool IsLoud(int group) =>
                group > 0 && group < groups - 1 && levels[(offset + group - 1)..(offset + group + 2)].Min() > threshold;
            for (int first = 0, end = 1; end <= groups; end++)
            {
                if (end == groups || IsLoud(end) != IsLoud(first))
                {
                    (IsLoud(first) ? loud : rest).Add(stretch[(first * floats)..(end * floats)]);
                    first = end;
                }
            }

            offset += groups;
        }

        return samples with { Stretches = loud };
    }

    // The highest level of the lower class, for the split that maximises the variance between classes, n₀ n₁ (μ₁ − μ₀)².
    private static double OtsuThreshold(double[] levels)
    {
        double[] sorted = [.. levels.Order()];
        (double total, double below, double best, double threshold) = (sorted.Sum(), 0, -1, double.MaxValue);
        for (int count = 1; count < sorted.Length; count++)
        {
            below += sorted[count - 1];
            double gap = ((total - below) / (sorted.Length - count)) - (below / count);
            double variance = gap * gap * count * (sorted.Length - count);
            (best, threshold) = variance > best ? (variance, sorted[count - 1]) : (best, threshold);
        }

        return threshold;
    }
}
