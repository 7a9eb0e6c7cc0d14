using Ncc.Embedded.Core.Backgrounds;
using Ncc.Embedded.Core.Channels.Bank;
using Ncc.Embedded.Core.Thresholds;

namespace Ncc.Embedded.Core.Channels.Floors;

/// <summary>
/// One antenna's noise over the whole band, as a fixed shape times a gain. Every window's gain is measured in the cells that
/// hold no signal, so drift is followed even while a channel is busy. A floor of 1 is the passband's noise.
/// </summary>
internal sealed class AntennaFloor
{
    /// <summary>The windows that a floor is the mean of.</summary>
    public const int Memory = 256;

    /// <summary>The weight of the newest window in a trend, whose variance is then a fifteenth of one window's.</summary>
    public const float TrendWeight = 1f / 8;
    public const double TrendVariance = TrendWeight / (2.0 - TrendWeight);

    /// <summary>Under this is a filter's stopband, whose noise is the converter's and does not follow the gain.</summary>
    private const float Stopband = 0.01f;

    /// <summary>From this level up, cells tell the gain.</summary>
    public const float Passband = 0.25f;

    /// <summary>What is twice the smooth floor holds a signal as strong as the noise.</summary>
    public const float SignalLevel = 2;

    // A lone antenna cannot tell a gain step from a wide signal. An array can, by the signal's correlation.
    private const double LoneStep = 2, ArrayStep = 10;

    // Drift is at most 0.02 dB a window, and 10 dB in all, so that nothing can fade in for ever.
    private const double DriftPerWindow = 1.005, MostDrift = 10;

    // Normal deviates: the cells that tell the gain, those that are learned, and a fall that chance never gives.
    private const double GainGate = 2.8, LearnGate = 3.5, TrendGate = 3, FallGate = 7;
    private const double TenthGate = 1.28;
    private const int GainPasses = 3, RefreshWindows = 32;

    private readonly float[]? _calibrated;
    private readonly double _variance, _step;
    private readonly float _trendHigh, _trendLow, _trendClip;
    private readonly float[] _floor, _smooth, _trend, _ratios, _weights, _sorted;
    private readonly int[] _counts;
    private readonly (float Low, float High, float Margin)[] _byCount = new (float, float, float)[Memory + 1];
    private readonly SmoothFloor _smoother;
    private readonly NoiseCeiling _ceiling;
    private double _slowGain, _lowestGain, _firstGain, _seemingGain = double.PositiveInfinity;
    private long _age;

    /// <param name="layout">The bank's.</param>
    /// <param name="calibrated">The noise that a calibration expects in each of the band's cells, if there is one.</param>
    public AntennaFloor(BankLayout layout, float[]? calibrated)
    {
        int cells = layout.BandCells;
        (_calibrated, _variance) = (calibrated, layout.Taper.Variance(layout.BandCellBins));
        _step = layout.Antennas == 1 ? LoneStep : ArrayStep;
        (_floor, _smooth, _trend) = (new float[cells], new float[cells], new float[cells]);
        (_ratios, _weights, _sorted, _counts) = (new float[cells], new float[cells], new float[cells], new int[cells]);
        _smoother = new SmoothFloor(cells);
        _ceiling = new NoiseCeiling(layout);
        _trendHigh = (float)PowerRatioLaw.Quantile(TrendGate, _variance * TrendVariance, _variance / Memory);
        _trendLow = (float)PowerRatioLaw.Quantile(-FallGate, _variance * TrendVariance, _variance / Memory);
        _trendClip = (float)PowerRatioLaw.Quantile(FallGate, _variance);

        // An opening finds the least of many noisy cells. The margin is what that least is expected to be short by.
        double least = -PowerRatioLaw.NormalQuantile(1 / (1 + (SmoothFloor.LeastPassband * cells)));
        for (int count = 1; count <= Memory; count++)
        {
            _byCount[count] = (
                (float)PowerRatioLaw.Quantile(-LearnGate, _variance, _variance / count),
                (float)PowerRatioLaw.Quantile(LearnGate, _variance, _variance / count),
                (float)(1 / PowerRatioLaw.Quantile(least, _variance / count)));
        }
    }

    /// <summary>The noise power that a floor of 1 stands for in the last window, in the samples' own units.</summary>
    public double Gain { get; private set; }

    /// <summary>The variance of <see cref="Gain"/> over its square.</summary>
    public double GainVariance { get; private set; }

    /// <summary>What turns the last window's powers into floors.</summary>
    public float Scale { get; private set; }

    /// <summary>The whole band is louder than a change of gain explains, or than noise can be.</summary>
    public bool IsRaised { get; private set; }

    /// <summary>The floor was learned under a wide signal, and all of it must be learned anew.</summary>
    public bool IsOutdated { get; private set; }

    /// <summary>The last window changed <see cref="Smooth"/>.</summary>
    public bool IsRefreshed { get; private set; }

    /// <summary>Each cell's mean, which holds whatever has been on since the start.</summary>
    public ReadOnlySpan<float> Learned => _floor;

    /// <summary>The most that can be the receiver's own noise.</summary>
    public ReadOnlySpan<float> Smooth => _smooth;

    public void Forget() => _age = 0;

    /// <summary>Also forgets how low the noise has been, so that a rise can be learned.</summary>
    public void ForgetCeiling()
    {
        _ceiling.Forget();
        _seemingGain = double.PositiveInfinity;
    }

    /// <summary>Comes once for each window, before <see cref="Update"/>.</summary>
    public void Bound(NoiseBound bound, bool mayLearn)
    {
        if (_calibrated is null)
        {
            _ceiling.Follow(bound, _seemingGain, mayLearn);
        }
    }

    /// <param name="powers">The window's cells.</param>
    /// <param name="unit">The power that a value of 1 among them stands for.</param>
    /// <param name="mayLearn">False if the window must leave no memory.</param>
    public void Update(ReadOnlySpan<float> powers, double unit, bool mayLearn)
    {
        bool isFirst = _age == 0;
        (IsRefreshed, IsOutdated) = (isFirst, false);
        if (isFirst)
        {
            Start(powers, unit);
        }

        double gain = MeasureGain(powers, unit);
        IsRaised = gain > _step * _slowGain || gain > MostDrift * _lowestGain;
        Gain = !IsRaised ? gain : gain > _step * _slowGain ? _slowGain : _lowestGain;
        _seemingGain = mayLearn && Gain > 0 ? Gain : _seemingGain;
        double ceiling = _ceiling.Over(Gain);
        bool isHidden = Gain > ceiling;
        if (isHidden)
        {
            (IsRaised, IsOutdated) = (true, !isFirst);
            if (isFirst)
            {
                // A channel with no floor of its own is a signal from SignalLevel up, which is then the ceiling itself.
                Lower(ceiling / SignalLevel);
            }
        }

        Scale = (float)(unit / Gain);
        if (isHidden || !mayLearn || !float.IsFinite(Scale))
        {
            return;
        }

        _age++;
        if (!IsRaised)
        {
            _slowGain = gain < _slowGain / LoneStep
                ? gain
                : Math.Clamp(gain, _slowGain / DriftPerWindow, _slowGain * DriftPerWindow);
            _lowestGain = Math.Min(_lowestGain, _slowGain);
            if (!isFirst)
            {
                Learn(powers);
            }
        }
    }

    private void Start(ReadOnlySpan<float> powers, double unit)
    {
        _trend.AsSpan().Fill(1);
        _counts.AsSpan().Fill(1);
        if (_calibrated is not null)
        {
            // Behind a whitened stopband more is allowed for than is expected.
            for (int cell = 0; cell < _floor.Length; cell++)
            {
                _floor[cell] = Math.Min(1, _calibrated[cell]);
            }

            _calibrated.CopyTo(_smooth, 0);
            Gain = _slowGain = _lowestGain = _firstGain = FilterBank.CalibratedPower;
            return;
        }

        powers.CopyTo(_floor);
        float level = Smoothen();
        for (int cell = 0; cell < _floor.Length; cell++)
        {
            (_floor[cell], _smooth[cell]) = (Math.Max(1e-20f, _floor[cell] / level), _smooth[cell] / level);
        }

        Gain = _slowGain = _lowestGain = _firstGain = level * unit;
    }

    // What seemed to be the floor is a signal. Until a window shows the noise, each is judged alone, under the ceiling.
    private void Lower(double level)
    {
        for (int cell = 0; cell < _smooth.Length; cell++)
        {
            _smooth[cell] = (float)Math.Min(1, _smooth[cell] * Gain / level);
        }

        Gain = level;
    }

    /// <returns>The passband's level.</returns>
    private float Smoothen()
    {
        for (int cell = 0; cell < _floor.Length; cell++)
        {
            _smooth[cell] = _floor[cell] * _byCount[_counts[cell]].Margin;
        }

        _smoother.Apply(_smooth);
        float level = 0;
        foreach (float value in _smooth)
        {
            level = Math.Max(level, value);
        }

        for (int cell = 0; cell < _smooth.Length; cell++)
        {
            _smooth[cell] = Math.Max(_smooth[cell], Stopband * level);
        }

        return level;
    }

    // The mean over the lowest cluster of cells. It is looked for at the last gain first, which needs no sorting.
    private double MeasureGain(ReadOnlySpan<float> powers, double unit)
    {
        int count = Select(powers, _trendHigh);
        count = count >= Math.Max(2, _floor.Length / 16) ? count : Select(powers, float.PositiveInfinity);
        if (count == 0)
        {
            return Gain;
        }

        double reference = _variance / Math.Clamp(_age, 1, Memory);
        float low = (float)PowerRatioLaw.Quantile(-GainGate, _variance, reference);
        float high = (float)PowerRatioLaw.Quantile(GainGate, _variance, reference);
        (float mean, int inside, int below) = Cluster(count, (float)(Gain / unit), low, high);
        if (inside <= count / 16 || below > 1 + (count / 16))
        {
            _ratios.AsSpan(0, count).CopyTo(_sorted);
            float tenth = OrderStatistics.Select(_sorted.AsSpan(0, count), count / 10);
            float expected = (float)PowerRatioLaw.Quantile(-TenthGate, _variance, reference);
            (mean, inside, _) = Cluster(count, tenth / expected, low, high);
        }

        for (int pass = 1; pass < GainPasses; pass++)
        {
            (mean, inside, _) = Cluster(count, mean, low, high);
        }

        GainVariance = _variance / Math.Max(1, inside);
        return mean * unit;
    }

    private int Select(ReadOnlySpan<float> powers, float highestTrend)
    {
        int count = 0;
        for (int cell = 0; cell < powers.Length; cell++)
        {
            (_ratios[count], _weights[count]) = (powers[cell] / _floor[cell], _floor[cell]);
            bool isQuiet = _floor[cell] < SignalLevel * _smooth[cell] & _trend[cell] < highestTrend;
            count += isQuiet & _smooth[cell] >= Passband ? 1 : 0;
        }

        return count;
    }

    private (float Mean, int Inside, int Below) Cluster(int count, float centre, float low, float high)
    {
        (float power, float floor, int inside, int below) = (0, 0, 0, 0);
        (low, high) = (low * centre, high * centre);
        for (int at = 0; at < count; at++)
        {
            if (_ratios[at] < low)
            {
                below++;
            }
            else if (_ratios[at] <= high)
            {
                (power, floor, inside) = (power + (_ratios[at] * _weights[at]), floor + _weights[at], inside + 1);
            }
        }

        return (inside == 0 ? centre : power / floor, inside, below);
    }

    // A cell's mean is frozen once it is full. If it went on, it and the gain could wander off together.
    private void Learn(ReadOnlySpan<float> powers)
    {
        int stopCells = 0, risenStopCells = 0;
        for (int cell = 0; cell < powers.Length; cell++)
        {
            float power = Math.Max(1e-20f, powers[cell] * Scale), ratio = power / _floor[cell];
            (float low, float high, _) = _byCount[_counts[cell]];
            _trend[cell] += TrendWeight * (float.MinNative(ratio, _trendClip) - _trend[cell]);
            if (_trend[cell] < _trendLow || (ratio < low && _floor[cell] > SignalLevel * _smooth[cell]))
            {
                // The mean held a signal, which has ended.
                (_floor[cell], _trend[cell], _counts[cell]) = (power, 1, 1);
            }
            else if (_counts[cell] < Memory && ratio >= low && ratio <= high)
            {
                _floor[cell] += (power - _floor[cell]) / ++_counts[cell];
            }

            stopCells += _smooth[cell] < 1 / SignalLevel ? 1 : 0;
            risenStopCells += _smooth[cell] < 1 / SignalLevel && power > SignalLevel * _smooth[cell] ? 1 : 0;
        }

        // What was taken for the passband has fallen, and what was taken for the stopband has not.
        IsOutdated = Gain < _firstGain / SignalLevel && risenStopCells > Math.Max(stopCells / 2, powers.Length / 32);
        IsRefreshed = _calibrated is null && (_age <= RefreshWindows / 2 || _age % RefreshWindows == 0);
        if (IsRefreshed)
        {
            Smoothen();
        }
    }
}
