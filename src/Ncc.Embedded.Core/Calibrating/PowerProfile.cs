namespace Ncc.Embedded.Core.Calibrating;

/// <summary>The power of some samples over time, without DC or impulses. The mean over all of it is about 1.</summary>
internal sealed class PowerProfile
{
    /// <summary>The shortest block. Frames at the end of a stretch that do not fill one are left out.</summary>
    public const int BlockFrames = 64;

    // Fewer blocks give no usable estimate of their spread.
    private const int MinBlocks = 16;

    // The median step between neighbouring blocks is 0.95 of their deviation. The highest of 131,072 blocks is about 4.4
    // deviations over the mean, and the lowest tenth 1.3 under it. Nine steps leave half as much again for estimating the step.
    private const double RiseSteps = 9;

    // 1.5 dB, as a natural logarithm. Long blocks have almost no spread, and a receiver's gain may drift this far.
    private const double MinRise = 0.35;

    // Impulses are noise and must not make a block loud, so a frame counts as at most five times the upper quartile.
    // One antenna's Gaussian noise exceeds that in one frame of a thousand.
    private const double MaxFrameQuartiles = 5;

    // Behind a coarse converter a block may have no power at all, so 20 dB under the mean is added before the logarithm.
    private const double FloorPower = 0.01;

    private const int MaxProbes = 4096;

    private readonly double[] _blockPowers;

    public PowerProfile(QuietSamples samples)
    {
        float[] powers = FramePowers(samples);
        int step = 1 + (powers.Length / MaxProbes);
        double[] probes = [.. powers.Where((_, frame) => frame % step == 0).Select(power => (double)power)];

        // Behind a coarse converter the quartile may be 0, so the limit is never under the mean.
        double limit = Math.Max(MaxFrameQuartiles * SampleCheck.Quantile(probes, 0.75), 1);
        _blockPowers = [.. powers.Chunk(BlockFrames).Select(block => block.Average(power => Math.Min(power, limit)))];
    }

    /// <summary>The natural logarithm of the mean power in each whole group of this many blocks.</summary>
    public double[] Levels(int blocks) =>
    [
        .. _blockPowers.Chunk(blocks).Take(_blockPowers.Length / blocks).Select(group => Math.Log(FloorPower + group.Average())),
    ];

    /// <summary>A frame near which the power is higher than chance explains, or null. It tries blocks of every size.</summary>
    public int? FindRise()
    {
        for (int blocks = 1; blocks * MinBlocks <= _blockPowers.Length; blocks *= 4)
        {
            double[] levels = Levels(blocks);
            double step = SampleCheck.Quantile([.. levels.Zip(levels.Skip(1), (a, b) => Math.Abs(a - b))], 0.5);
            if (levels.Max() - SampleCheck.Quantile(levels, 0.1) > Math.Max(RiseSteps * step, MinRise))
            {
                return Array.IndexOf(levels, levels.Max()) * blocks * BlockFrames;
            }
        }

        return null;
    }

    // Each block has its own mean taken out, because DC that drifts is no burst. Each channel has the same weight.
    private static float[] FramePowers(QuietSamples samples)
    {
        ReadOnlyMemory<float>[] blocks = [.. samples.Windows(BlockFrames).Select(window => window.Values)];
        int channels = samples.Channels;
        var powers = new float[blocks.Length * BlockFrames];
        var squares = new double[powers.Length];
        for (int channel = 0; channel < channels; channel++)
        {
            for (int block = 0; block < blocks.Length; block++)
            {
                SquareDeviations(blocks[block].Span[channel..], channels, squares.AsSpan(block * BlockFrames, BlockFrames));
            }

            double total = squares.Sum(), weight = total > 0 ? squares.Length / (total * channels) : 0;
            for (int frame = 0; frame < powers.Length; frame++)
            {
                powers[frame] += (float)(weight * squares[frame]);
            }
        }

        return powers;
    }

    private static void SquareDeviations(ReadOnlySpan<float> values, int stride, Span<double> squares)
    {
        double mean = 0;
        for (int frame = 0; frame < squares.Length; frame++)
        {
            mean += (double)values[frame * stride] / squares.Length;
        }

        for (int frame = 0; frame < squares.Length; frame++)
        {
            squares[frame] = (values[frame * stride] - mean) * (values[frame * stride] - mean);
        }
    }
}
