namespace Ncc.Embedded.Core.Transmissions;

/// <summary>A stretch of one window's spectrum that stands out. If it is sure, noise is not to be thought of.</summary>
internal readonly record struct Piece(BinRange Bins, bool IsSure);

/// <summary>Takes the signals out of a window's spectrum one by one, the strongest first, each with its skirts.</summary>
internal sealed class PieceFinder(int bins, BandThresholds thresholds)
{
    // A signal's edge is 15 dB under its mean level, unless the noise comes first.
    private const double EdgeShare = 1.0 / 30;

    // Three empty bins end a piece. A bin within one is as empty once in a thousand, or in a window that it barely touches.
    private const double MostShortfall = 2.5;

    // So do three that are 13 dB down, if a neighbour rises behind them.
    private const int ValleyBins = 3;
    private const double ValleyShare = 0.05;

    // A named channel's border ends it sooner, at a dip of 5 dB.
    private const double BorderShare = 0.3;

    private readonly SkirtMask _mask = new(bins);
    private readonly float[] _rest = new float[bins];
    private readonly double[] _sums = new double[bins + 1];

    /// <summary>The bins in which named channels end.</summary>
    public bool[] IsBorder { get; } = new bool[bins];

    public ReadOnlySpan<float> Mask => _mask.Levels;

    public void Begin(ReadOnlySpan<float> ratio)
    {
        ratio.CopyTo(_rest);
        _mask.Clear();
    }

    public bool TryNext(ReadOnlySpan<float> ratio, out Piece piece)
    {
        (BinRange box, double level) = Strongest();
        if (box.Count == 0)
        {
            piece = default;
            return false;
        }

        int peak = box.Low;
        for (int bin = box.Low; bin < box.High; bin++)
        {
            peak = _rest[bin] > _rest[peak] ? bin : peak;
        }

        // The box may be half noise, so the level is taken again. A weak signal's edges may be too ragged to follow at all.
        BinRange found = Grow(peak, Grow(peak, level).MeanOf(_rest));
        double foundLevel = found.MeanOf(_rest);
        found = foundLevel > thresholds.Candidate(found.Count) && (level > 2 || 2 * found.Count > box.Count) ? found : box;
        piece = new Piece(found, level > thresholds.Sure(box.Count));
        _rest.AsSpan(found.Low, found.Count).Clear();
        _mask.Add(ratio, found, _rest);
        return true;
    }

    /// <summary>The band that is furthest over its threshold, which is empty if none is over.</summary>
    private (BinRange Box, double Level) Strongest()
    {
        for (int bin = 0; bin < bins; bin++)
        {
            _sums[bin + 1] = _sums[bin] + _rest[bin];
        }

        (BinRange Box, double Level, double Score) best = (default, 0, 1);
        for (int width = 1; width <= bins; width *= 2)
        {
            (int first, double highest, int step) = (0, 0, Math.Max(1, width / 2));
            for (int low = 0; low + width <= bins; low += step)
            {
                if (_sums[low + width] - _sums[low] is var sum && sum > highest)
                {
                    (first, highest) = (low, sum);
                }
            }

            double score = ((highest / width) - 1) / (thresholds.Candidate(width) - 1);
            best = score > best.Score ? (new BinRange(first, first + width), highest / width, score) : best;
        }

        return (best.Box, best.Level);
    }

    // Powers with means of 1 and L are equally likely at L ln L / (L − 1).
    private BinRange Grow(int peak, double level)
    {
        double edge = level <= 1 ? 1 : Math.Max(level * Math.Log(level) / (level - 1), EdgeShare * level);
        return new BinRange(Reach(peak, -1, edge, level), Reach(peak, 1, edge, level) + 1);
    }

    // Page's test: the last bin is where the sum of the evidence was highest. No bin counts for much, or a neighbour would.
    private int Reach(int peak, int step, double edge, double level)
    {
        (int last, double shortfall, int valleyStart, int valleyBins) = (peak, 0, peak, 0);
        for (int bin = peak + step; bin >= 0 && bin < bins && _rest[bin] > 0 && shortfall < MostShortfall; bin += step)
        {
            if (valleyBins >= ValleyBins && _rest[bin] > level / 2)
            {
                return Math.Abs(last - peak) < Math.Abs(valleyStart - peak) ? last : valleyStart;
            }

            bool isLow = _rest[bin] < ValleyShare * level;
            valleyStart = isLow && valleyBins == 0 ? bin : valleyStart;
            valleyBins = isLow || valleyBins >= ValleyBins ? valleyBins + 1 : 0;
            shortfall -= Math.Min((_rest[bin] / edge) - 1, 1);
            (last, shortfall) = shortfall < 0 ? (bin, 0) : (last, shortfall);
            if (IsBorder[bin] && _rest[bin] - 1 < BorderShare * (level - 1))
            {
                break;
            }
        }

        return last;
    }
}
