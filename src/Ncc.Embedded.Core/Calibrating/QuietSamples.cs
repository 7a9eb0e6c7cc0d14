namespace Ncc.Embedded.Core.Calibrating;

/// <summary>Interleaved frames of a quiet band, as unbroken stretches.</summary>
/// <param name="Name">The recording or source, for messages.</param>
/// <param name="Antennas">The number of antennas.</param>
/// <param name="RateHz">Frames per second, if known.</param>
/// <param name="Stretches">In the order in which they came.</param>
internal sealed record QuietSamples(string Name, int Antennas, double? RateHz, IReadOnlyList<ReadOnlyMemory<float>> Stretches)
{
    /// <summary>A value of this size or more has hit the converter's rail.</summary>
    public float ClipLevel { get; init; } = float.PositiveInfinity;

    public int Channels => 2 * Antennas;

    public int Frames => Stretches.Sum(stretch => stretch.Length / Channels);

    /// <summary>The frames from <paramref name="first"/> up to <paramref name="end"/>, counted across the gaps.</summary>
    public QuietSamples Part(int first, int end)
    {
        var part = new List<ReadOnlyMemory<float>>();
        foreach (ReadOnlyMemory<float> stretch in Stretches)
        {
            int frames = stretch.Length / Channels, from = Math.Max(first, 0), to = Math.Min(end, frames);
            if (from < to)
            {
                part.Add(stretch[(from * Channels)..(to * Channels)]);
            }

            (first, end) = (first - frames, end - frames);
        }

        return this with { Stretches = part };
    }

    /// <summary>Every whole window, and whether it is the first of its stretch.</summary>
    public IEnumerable<(ReadOnlyMemory<float> Values, bool FollowsGap)> Windows(int frames)
    {
        foreach (ReadOnlyMemory<float> stretch in Stretches)
        {
            for (int at = 0; at + (frames * Channels) <= stretch.Length; at += frames * Channels)
            {
                yield return (stretch.Slice(at, frames * Channels), at == 0);
            }
        }
    }

    public double[] Mean()
    {
        var mean = new double[Channels];
        double share = 1.0 / Frames;
        foreach (ReadOnlyMemory<float> stretch in Stretches)
        {
            ReadOnlySpan<float> values = stretch.Span;
            for (int at = 0; at < values.Length; at += mean.Length)
            {
                for (int channel = 0; channel < mean.Length; channel++)
                {
                    mean[channel] += values[at + channel];
                }
            }
        }

        return Array.ConvertAll(mean, sum => sum * share);
    }

    /// <summary>The mean square about each channel's mean, averaged over the channels.</summary>
    public double Variance()
    {
        double[] mean = Mean();
        double sum = 0;
        foreach (ReadOnlyMemory<float> stretch in Stretches)
        {
            ReadOnlySpan<float> values = stretch.Span;
            for (int at = 0; at < values.Length; at++)
            {
                sum += (values[at] - mean[at % mean.Length]) * (values[at] - mean[at % mean.Length]);
            }
        }

        return sum / Frames / Channels;
    }

    public BadInputException Refusal(FormattableString reason) => new($"{Name}: {FormattableString.Invariant(reason)}");
}
