using System.Numerics;
using Ncc.Embedded.Core.Backgrounds;
using Ncc.Embedded.Core.Channels.Bank;
using Ncc.Embedded.Core.Channels.Floors;
using Ncc.Embedded.Core.Detection;

namespace Ncc.Embedded.Core.Channels;

/// <summary>Holds what a <see cref="FilterBank"/> measured against what earlier windows taught. Windows come in order.</summary>
internal sealed class ChannelJudge
{
    // The statistic stays finite, and the SNR of a channel with no excess is -30 dB.
    private const double MaxWeight = 1e12, LeastSnr = 1e-3;

    private readonly BankLayout _layout;
    private readonly bool _hasBackground;
    private readonly long _forgetWindows;
    private readonly AntennaFloor[] _antennas;
    private readonly ChannelFloor[] _floors;
    private readonly DcMemory[]?[] _dc;
    private readonly SpurFinder _finder;
    private readonly LearnedSpur[] _spurs = new LearnedSpur[SpurFinder.MostTones];
    private readonly ChannelDecision[] _decisions;
    private readonly long[] _busyWindows;
    private int _spurCount;
    private long _crowdedWindows;

    /// <param name="layout">The channels.</param>
    /// <param name="settings">The source's, with the floors' share of the false alarms.</param>
    /// <param name="calibration">That of the bank, if it has one.</param>
    /// <param name="forgetWindows">A channel that is busy for this many windows running is learned anew.</param>
    public ChannelJudge(BankLayout layout, DetectorSettings settings, ChannelCalibration? calibration, long forgetWindows)
    {
        (_layout, _hasBackground, _forgetWindows) = (layout, settings.HasBackground, forgetWindows);
        float margin = calibration?.Margin ?? AntennaFloor.SignalLevel;
        var laws = new Dictionary<int, ChannelLaw>();
        _antennas = [.. Enumerable.Range(0, layout.Antennas)
            .Select(antenna => new AntennaFloor(layout, calibration?.Expected(antenna, layout.BandCells)))];
        _floors = Array.ConvertAll(layout.Channels, bins => new ChannelFloor(
            bins,
            layout,
            laws[bins.Count] = laws.GetValueOrDefault(bins.Count) ?? new ChannelLaw(bins, layout, settings.FalseAlarmProbability),
            margin));
        _dc = Array.ConvertAll(layout.Channels, bins => bins.HoldsDc ? Make(layout.Antennas, () => new DcMemory()) : null);
        _finder = new SpurFinder(layout);
        (_decisions, _busyWindows) = (new ChannelDecision[_floors.Length], new long[_floors.Length]);
    }

    /// <summary>Those of the last window, in the order given.</summary>
    public ReadOnlySpan<ChannelDecision> Decisions => _decisions;

    /// <summary>The tones in the channels that are taken for the receiver's own.</summary>
    public ReadOnlySpan<LearnedSpur> Spurs => _spurs.AsSpan(0, _spurCount);

    /// <summary>The whole band is louder than a change of gain explains.</summary>
    public bool IsRaised { get; private set; }

    /// <summary>Whether a channel has been too loud to be noise ever since it was last learned, or since the start.</summary>
    public bool IsUnlearned(int channel) => _floors[channel].IsSuspect;

    /// <returns>The decision of the channel that is furthest over its threshold, or nearest to it.</returns>
    public Verdict Decide(FilterBank bank, bool mayLearn)
    {
        foreach (ChannelReading reading in bank.Readings)
        {
            if (!double.IsFinite(reading.Statistic))
            {
                return Verdict.Of(new Decision(double.NaN, bank.DetectorOf(0).Threshold));
            }
        }

        FollowBand(bank, mayLearn);
        (int loudest, int busy, Reason reason) = (0, 0, Reason.None);
        for (int channel = 0; channel < _floors.Length; channel++)
        {
            Reason own = Decide(bank, channel, mayLearn);
            (ChannelDecision next, ChannelDecision best) = (_decisions[channel], _decisions[loudest]);
            busy += next.Detected ? 1 : 0;
            if (channel == 0 || !((double)next.Statistic * best.Threshold <= (double)best.Statistic * next.Threshold))
            {
                (loudest, reason) = (float.IsNaN(best.Statistic) ? loudest : channel, own);
            }
        }

        // A rise of most of the band is forgotten as a whole, since each channel alone would still be too loud for noise.
        _crowdedWindows = 2 * busy > _floors.Length ? _crowdedWindows + 1 : 0;
        var decision = new Decision(_decisions[loudest].Statistic, _decisions[loudest].Threshold);
        return new Verdict(decision, decision.Detected ? reason : Reason.None);
    }

    private static T[] Make<T>(int count, Func<T> make) => Array.ConvertAll(new T[count], _ => make());

    private void FollowBand(FilterBank bank, bool mayLearn)
    {
        bool forgets = mayLearn && _crowdedWindows > _forgetWindows;
        for (int antenna = 0; antenna < _antennas.Length; antenna++)
        {
            if (forgets)
            {
                _antennas[antenna].ForgetCeiling();
            }

            _antennas[antenna].Bound(bank.Bounds[antenna], mayLearn);
        }

        (bool isRaised, bool isOutdated, bool isRefreshed) = UpdateAntennas(bank, mayLearn);
        if (forgets || (mayLearn && isOutdated))
        {
            Forget();
            (isRaised, _, isRefreshed) = UpdateAntennas(bank, mayLearn);
        }

        IsRaised = isRaised;
        for (int channel = 0; isRefreshed && channel < _floors.Length; channel++)
        {
            _floors[channel].Refresh(_antennas);
        }

        if (_hasBackground && mayLearn && !isRaised && _finder.Add(bank.Spectrum, _antennas))
        {
            AdoptSpurs();
        }
    }

    private (bool IsRaised, bool IsOutdated, bool IsRefreshed) UpdateAntennas(FilterBank bank, bool mayLearn)
    {
        (bool raised, bool outdated, bool refreshed) = (false, false, false);
        for (int antenna = 0; antenna < _antennas.Length; antenna++)
        {
            AntennaFloor floor = _antennas[antenna];
            floor.Update(bank.BandPowers(antenna), bank.Spectrum.Unit(antenna), mayLearn);
            raised |= floor.IsRaised;
            outdated |= floor.IsOutdated;
            refreshed |= floor.IsRefreshed;
        }

        return (raised, outdated, refreshed);
    }

    private void Forget()
    {
        _finder.Forget();
        (_spurCount, _crowdedWindows) = (0, 0);
        foreach (AntennaFloor antenna in _antennas)
        {
            antenna.Forget();
        }

        for (int channel = 0; channel < _floors.Length; channel++)
        {
            _floors[channel].ForgetSpurs();
            Forget(channel);
        }
    }

    private void Forget(int channel)
    {
        _floors[channel].Forget();
        _busyWindows[channel] = 0;
        foreach (DcMemory dc in _dc[channel].AsSpan())
        {
            dc.Forget();
        }
    }

    private void AdoptSpurs()
    {
        double noise = 0;
        foreach (float level in _antennas[0].Smooth)
        {
            noise += level * _layout.BandCellBins;
        }

        foreach (Tone tone in _finder.Tones)
        {
            bool isAdopted = false;
            foreach (ChannelFloor floor in _floors)
            {
                isAdopted |= floor.TryAdopt(tone);
            }

            if (isAdopted)
            {
                double cycles = (tone.Bin / _layout.Taper.Bins) - 0.5;
                _spurs[_spurCount++] = new LearnedSpur(cycles, 10 * Math.Log10(tone.Power / noise));
            }
        }
    }

    // The floor is learned even when it has no say, since the SNR is measured against it.
    private Reason Decide(FilterBank bank, int channel, bool mayLearn)
    {
        (ChannelFloor floor, ChannelReading reading) = (_floors[channel], bank.Readings[channel]);
        float threshold = (float)bank.DetectorOf(channel).Threshold;
        double own = floor.SpurBins.IsEmpty ? reading.Statistic : bank.StatisticWithout(channel, floor.SpurBins);
        double core = floor.Weigh(reading.Powers, _antennas), edges = floor.Edges.Weigh(bank.Spectrum, _antennas, floor);
        double jump = _dc[channel] is null ? 0 : DcJump(bank, channel, mayLearn);
        double weight = _hasBackground ? Math.Max(Math.Max(core, reading.Burst.Weight), Math.Max(edges, jump)) : 0;

        // Evidence that fires is put on the detector's scale, so that a detection is still a statistic over the threshold.
        double statistic = weight < 1 ? own : Math.Max(own, threshold * Math.Min(weight, MaxWeight));
        double snr = ((((floor.Ratio - 1) * reading.Bins.Count) + floor.Edges.Excess) / (reading.Bins.End - reading.Bins.Lowest))
            + (jump < 1 ? 0 : jump);
        snr = core < 1 ? Math.Max(snr, reading.Burst.Snr) : snr;
        _decisions[channel] = new ChannelDecision((float)statistic, threshold, 10 * MathF.Log10((float)Math.Max(LeastSnr, snr)));
        if (mayLearn && !IsRaised)
        {
            bool isPlain = own >= threshold || edges >= 1 || jump >= 1 || reading.Burst.Weight >= 1;
            floor.Learn(reading.Powers, _antennas, isPlain, core);
            _busyWindows[channel] = _decisions[channel].Detected ? _busyWindows[channel] + 1 : 0;
            if (_busyWindows[channel] > _forgetWindows)
            {
                Forget(channel);
            }
        }

        return statistic == own ? Reason.Detector : IsRaised ? Reason.Level : weight == jump ? Reason.Dc : Reason.Band;
    }

    private double DcJump(FilterBank bank, int channel, bool mayLearn)
    {
        ChannelBins bins = _layout.Channels[channel];
        int cell = Math.Clamp(((_layout.Taper.Bins / 2) - bins.First) * bins.Cells / bins.Count, 0, bins.Cells - 1);
        double sum = 0, share = (double)(bins.End - bins.Lowest) / _layout.Taper.Bins;
        for (int antenna = 0; antenna < _antennas.Length; antenna++)
        {
            (Complex mean, double gain) = (bank.Means[antenna], _antennas[antenna].Gain);
            double noise = _floors[channel].Noise(antenna, cell) * gain * share;
            sum += _dc[channel]![antenna].Jump(mean, noise, _antennas[antenna], mayLearn);
        }

        return sum / _antennas.Length;
    }
}
