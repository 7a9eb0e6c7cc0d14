using Ncc.Embedded.Core.Channels.Bank;
using Ncc.Embedded.Core.Thresholds;

namespace Ncc.Embedded.Core.Channels.Floors;

/// <summary>
/// One channel's noise, cell by cell and antenna by antenna, relative to each antenna's gain. Until it has been learned, and
/// whenever what was learned is too loud to be noise, the band's smooth floor stands in for it.
/// </summary>
internal sealed class ChannelFloor
{
    // The smooth floor is good to about 1 dB.
    private const float SmoothError = 1.25f;

    // A floor under this share of the smooth floor lies in a stopband. Both it and the window are raised to that share.
    private const float LeastShare = 0.5f;

    // One cell may be twice as far over the smooth floor as the whole channel, for the skirts of a spur.
    private const float CellSlack = 2;

    // A floor this young is too uncertain for a trend to be read against it.
    private const int YoungWindows = 16;

    // Normal deviates: a window that is not learned, a trend that stops learning, and a fall that chance never gives.
    private const double WindowGate = 4, TrendGate = 3, CellTrendGate = 4, FallGate = 6;

    // The noise's shape may change by 4% at once and by 1 dB in all. More is a signal, however slowly it fades in.
    private const float ShapeStep = 1.04f, MostRise = 1.26f;
    private const int AnchorWindows = 64;
    private const int MostSpurs = 8;

    private readonly ChannelBins _bins;
    private readonly BankLayout _layout;
    private readonly ChannelLaw _law;
    private readonly float _margin;
    private readonly float[] _floor, _smooth;

    // For each cell, over all antennas and in units of the smooth floor: the window, the floor, the spurs and the trend.
    private readonly float[] _heard, _expected, _spurs, _trends;
    private readonly double[] _spurBins = new double[MostSpurs];
    private int _count, _spurCount;
    private float _trend, _anchor;
    private bool _isSuspect, _isInPassband;

    /// <param name="bins">The channel.</param>
    /// <param name="layout">The bank's.</param>
    /// <param name="law">That of its core.</param>
    /// <param name="margin">How far over the smooth floor a channel can be and still be noise.</param>
    public ChannelFloor(ChannelBins bins, BankLayout layout, ChannelLaw law, float margin)
    {
        (_bins, _layout, _law, _margin) = (bins, layout, law, margin);
        (_floor, _smooth) = (new float[layout.Antennas * bins.Cells], new float[layout.Antennas * bins.Cells]);
        (_heard, _expected, _spurs, _trends) =
            (new float[bins.Cells], new float[bins.Cells], new float[bins.Cells], new float[bins.Cells]);
        Edges = new ChannelEdges(bins, layout, law.PlainDeviate);
    }

    public ChannelEdges Edges { get; }

    /// <summary>The bins of the tones in the core that are taken for the receiver's own.</summary>
    public ReadOnlySpan<double> SpurBins => _spurBins.AsSpan(0, _spurCount);

    /// <summary>The last window's power in the core over its noise.</summary>
    public float Ratio { get; private set; }

    /// <summary>The noise of a bin in one cell of one antenna, relative to that antenna's gain.</summary>
    public float Noise(int antenna, int cell) => Noise((antenna * _bins.Cells) + cell);

    /// <summary>Whether the channel has had no floor of its own since something too loud for noise was in it.</summary>
    public bool IsSuspect => _isSuspect && _count == 0;

    public void Forget() => (_count, _isSuspect) = (0, false);

    public void ForgetSpurs()
    {
        _spurCount = 0;
        Array.Clear(_spurs);
        Edges.ForgetSpurs();
    }

    /// <summary>Takes the smooth floor anew. On a filter's slope a cell has that of its louder end.</summary>
    public void Refresh(ReadOnlySpan<AntennaFloor> antennas)
    {
        _isInPassband = true;
        for (int antenna = 0, at = 0; antenna < antennas.Length; antenna++)
        {
            ReadOnlySpan<float> band = antennas[antenna].Smooth;
            for (int cell = 0; cell < _bins.Cells; cell++, at++)
            {
                int first = _bins.First + _bins.CellStart(cell), last = _bins.First + _bins.CellStart(cell + 1) - 1;
                _smooth[at] = Math.Max(band[_layout.BandCellOf(first)], band[_layout.BandCellOf(last)]);
                _isInPassband &= _smooth[at] >= AntennaFloor.Passband;
            }
        }
    }

    /// <summary>Takes a tone for a spur if it lies in the channel and is weaker than the channel's noise.</summary>
    public bool TryAdopt(Tone tone)
    {
        int bin = (int)Math.Round(tone.Bin), inCore = Math.Clamp(bin - _bins.First, 0, _bins.Count - 1);
        float noise = 0;
        for (int antenna = 0; antenna < _layout.Antennas; antenna++)
        {
            noise += _smooth[(antenna * _bins.Cells) + (inCore * _bins.Cells / _bins.Count)] / _layout.Antennas;
        }

        if (bin < _bins.Lowest || bin >= _bins.End || tone.Power >= noise * (_bins.End - _bins.Lowest))
        {
            return false;
        }

        int reach = (int)Math.Ceiling(_layout.Taper.ResolutionBins);
        Edges.AllowFor(tone, reach);
        if (Math.Abs(bin - _bins.First - inCore) <= reach)
        {
            _spurs[inCore * _bins.Cells / _bins.Count] += tone.Power / noise * _bins.Cells / _bins.Count;
            if (_spurCount < Math.Min(MostSpurs, _bins.Frames / (4 * ToneFit.Terms)))
            {
                _spurBins[_spurCount++] = tone.Bin;
            }
        }

        return true;
    }

    /// <summary>The loudest band of a window over what noise reaches there. From 1 up it is a signal.</summary>
    public double Weigh(ReadOnlySpan<float> powers, ReadOnlySpan<AntennaFloor> antennas)
    {
        Compare(powers, antennas);
        if (_count > 0 && IsTooLoudForNoise())
        {
            (_count, _isSuspect) = (0, true);
            Compare(powers, antennas);
        }

        Span<float> heard = stackalloc float[_bins.Cells], expected = stackalloc float[_bins.Cells];
        _heard.CopyTo(heard);
        _expected.CopyTo(expected);
        double most = 0, gainVariance = _isInPassband ? 0 : antennas[0].GainVariance / antennas.Length;
        for (int level = 0, bands = _bins.Cells; bands > 0; level++, bands /= 2)
        {
            float loudest = 0;
            for (int band = 0; band < bands; band++)
            {
                loudest = Math.Max(loudest, heard[band] / expected[band]);
                heard[band / 2] = heard[band] + (band % 2 == 0 ? 0 : heard[band / 2]);
                expected[band / 2] = expected[band] + (band % 2 == 0 ? 0 : expected[band / 2]);
            }

            (most, Ratio) = (Math.Max(most, loudest / Limit(level, gainVariance)), loudest);
        }

        return most;
    }

    /// <summary>Learns the window that was last weighed, unless it or those before it hint at a signal.</summary>
    /// <param name="powers">Its cells.</param>
    /// <param name="antennas">Their gains.</param>
    /// <param name="isPlain">Evidence other than the learned floor shows a signal.</param>
    /// <param name="weight">What <see cref="Weigh"/> gave.</param>
    public void Learn(ReadOnlySpan<float> powers, ReadOnlySpan<AntennaFloor> antennas, bool isPlain, double weight)
    {
        bool isNoise = _count == 0 ? weight < 1 : FollowTrends();
        _isSuspect |= _count == 0 && !isNoise;
        if (isPlain || !isNoise)
        {
            return;
        }

        if (_count == 0)
        {
            (_trend, _anchor) = (1, float.PositiveInfinity);
            Array.Fill(_trends, 1);
        }

        _count = Math.Min(_count + 1, AntennaFloor.Memory);
        float total = 0;
        for (int antenna = 0, at = 0; antenna < antennas.Length; antenna++)
        {
            for (int cell = 0; cell < _bins.Cells; cell++, at++)
            {
                float power = powers[at] * antennas[antenna].Scale;
                _floor[at] = _count == 1 ? power : _floor[at] + ((power - _floor[at]) / _count);
                total += Noise(at);
            }
        }

        _anchor = _count >= AnchorWindows ? Math.Min(_anchor, total) : _anchor;
        for (int at = 0; total > MostRise * _anchor && at < _floor.Length; at++)
        {
            _floor[at] *= MostRise * _anchor / total;
        }
    }

    private float Noise(int at) => _count > 0 ? float.MaxNative(_floor[at], LeastShare * _smooth[at]) : _smooth[at];

    private void Compare(ReadOnlySpan<float> powers, ReadOnlySpan<AntennaFloor> antennas)
    {
        for (int cell = 0; cell < _bins.Cells; cell++)
        {
            float heard = 0, expected = 0;
            for (int antenna = 0, at = cell; antenna < antennas.Length; antenna++, at += _bins.Cells)
            {
                float floor = _count > 0 ? _floor[at] : _smooth[at] * (1 + _spurs[cell]);
                float loading = float.MaxNative(0, (LeastShare * _smooth[at]) - floor), weight = 1 / _smooth[at];
                heard += ((powers[at] * antennas[antenna].Scale) + loading) * weight;
                expected += (floor + loading) * weight;
            }

            (_heard[cell], _expected[cell]) = (heard / antennas.Length, expected / antennas.Length);
        }
    }

    // With no floor of its own, a channel has the benefit of the margin only until it has once been over it.
    private double Limit(int level, double gainVariance)
    {
        double variance = _law.Variances[level];
        if (_count > 0)
        {
            return PowerRatioLaw.Quantile(_law.Deviates[level], variance, (variance / _count) + gainVariance);
        }

        double limit = Math.Min(SmoothError, _margin) * PowerRatioLaw.Quantile(_law.Deviates[level], variance, gainVariance);
        return level < _law.Top ? Math.Max(limit, CellSlack * _margin) : _isSuspect ? limit : Math.Max(limit, _margin);
    }

    private bool IsTooLoudForNoise()
    {
        float total = 0, spurs = 0, loudest = 0;
        for (int cell = 0; cell < _bins.Cells; cell++)
        {
            (total, spurs) = (total + _expected[cell], spurs + _spurs[cell]);
            loudest = float.MaxNative(loudest, _expected[cell] - _spurs[cell]);
        }

        (total, spurs) = (total / _bins.Cells, spurs / _bins.Cells);
        return (total > _margin && IsBeyondDoubt(total / (1 + spurs), _law.Top))
            || (loudest > CellSlack * _margin && IsBeyondDoubt(loudest, 0));
    }

    private bool IsBeyondDoubt(float ratio, int level) =>
        ratio > Math.Min(SmoothError, _margin) * PowerRatioLaw.Quantile(WindowGate, _law.Variances[level] / _count);

    // A signal too weak to be heard in every window still shows in the trend. The trends that decide are those of the windows
    // before, so that the windows which are learned are not picked for being quiet.
    private bool FollowTrends()
    {
        (float highest, float trendLimit) = Gates(_law.Top, TrendGate);
        (float cellHighest, float cellTrendLimit) = Gates(0, CellTrendGate);
        bool isNoise = Ratio < highest && _trend < trendLimit;
        _trend += AntennaFloor.TrendWeight * (Math.Min(Ratio, highest) - _trend);
        for (int cell = 0; cell < _bins.Cells; cell++)
        {
            float ratio = _heard[cell] / _expected[cell];
            isNoise &= ratio < cellHighest & _trends[cell] < cellTrendLimit;
            _trends[cell] += AntennaFloor.TrendWeight * (float.MinNative(ratio, cellHighest) - _trends[cell]);
        }

        double variance = _law.Variances[_law.Top];
        if (_trend < 1 / ShapeStep
            && _trend < PowerRatioLaw.Quantile(-FallGate, variance * AntennaFloor.TrendVariance, variance / _count))
        {
            // The floor held a signal, which has ended.
            _count = 0;
        }

        return isNoise;
    }

    private (float Window, float Trend) Gates(int level, double trendGate)
    {
        double variance = _law.Variances[level], reference = variance / _count;
        double trend = _count < YoungWindows
            ? double.PositiveInfinity
            : PowerRatioLaw.Quantile(trendGate, variance * AntennaFloor.TrendVariance, reference);
        double window = Math.Max(ShapeStep * ShapeStep, PowerRatioLaw.Quantile(WindowGate, variance, reference));
        return ((float)window, (float)Math.Max(ShapeStep, trend));
    }
}
