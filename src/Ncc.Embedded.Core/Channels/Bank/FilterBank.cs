using System.Numerics;
using Ncc.Embedded.Core.Backgrounds;
using Ncc.Embedded.Core.Calibrations;
using Ncc.Embedded.Core.Detection;

namespace Ncc.Embedded.Core.Channels.Bank;

/// <summary>
/// Measures one window: the band's spectrum, and each channel's powers and detector. It carries nothing from one window to the
/// next, so several may work on different windows at once.
/// </summary>
internal sealed class FilterBank
{
    /// <summary>The noise power behind a calibration's filter, which gives I and Q a variance of 1 each.</summary>
    public const double CalibratedPower = 2;

    // A burst in the ends and a steady envelope are given so few of the false alarms that they need no share.
    private const double PlainShare = 0.01, MaxPlainProbability = 1e-5;

    private readonly BankLayout _layout;
    private readonly Calibration? _calibration;
    private readonly Whitener? _whitener;
    private readonly ChannelSampler _sampler;
    private readonly ChannelGroup[] _groups, _groupOf;
    private readonly ChannelReading[] _readings;
    private readonly float[] _bandPowers;
    private readonly Complex[] _means;
    private readonly bool _needsMeans;
    private readonly WindowEnds[] _ends = [];
    private readonly AmplitudeProfile? _profile;
    private readonly NoiseBound[] _bounds;
    private readonly float[] _dc;

    /// <param name="layout">The channels.</param>
    /// <param name="settings">Those of the source, with the detector's share of the false alarms.</param>
    public FilterBank(BankLayout layout, DetectorSettings settings)
    {
        (_layout, _calibration) = (layout, settings.Calibration);
        _whitener = _calibration is null ? null : new Whitener(_calibration, settings.WindowFrames);
        Spectrum = new BandSpectrum(layout.Antennas, layout.Taper);
        _sampler = new ChannelSampler(Spectrum, layout);
        _readings = Array.ConvertAll(layout.Channels, channel => new ChannelReading(channel, layout.Antennas));

        // The filter has been applied by then. It cannot make each narrow channel's noise ideal, so `auto` stays robust.
        DetectorSettings whitened = settings with { Calibration = null, HasBackground = true };
        var groups = _readings.GroupBy(reading => reading.Bins.Count)
            .ToDictionary(same => same.Key, same => new ChannelGroup([.. same], layout.Taper, whitened));
        _groups = [.. groups.Values];
        _groupOf = Array.ConvertAll(layout.Channels, channel => groups[channel.Count]);
        _bandPowers = new float[layout.Antennas * layout.BandCells];
        _means = new Complex[layout.Antennas];
        _needsMeans = Array.Exists(layout.Channels, channel => channel.HoldsDc);
        (_bounds, _dc) = ([.. Enumerable.Repeat(NoiseBound.None, layout.Antennas)], new float[2 * layout.Antennas]);
        if (settings.HasBackground)
        {
            // A calibration gives the noise's level, which then needs no bound.
            double rare = Math.Min(MaxPlainProbability, PlainShare * settings.FalseAlarmProbability) / layout.Antennas;
            _ends = [.. WindowEnds.Lengths(layout.Taper)
                .Select(length => new WindowEnds(Spectrum, layout, length, _whitener?.HistoryFrames ?? 0, rare))];
            _profile = _calibration is null ? new AmplitudeProfile(layout.Antennas, settings.WindowFrames, rare) : null;
        }
    }

    public BandSpectrum Spectrum { get; }

    /// <summary>In the order given.</summary>
    public ReadOnlySpan<ChannelReading> Readings => _readings;

    /// <summary>Each antenna's DC on the scale of the filtered samples, if a channel holds DC.</summary>
    public ReadOnlySpan<Complex> Means => _means;

    /// <summary>What each antenna's amplitude proves of its noise.</summary>
    public ReadOnlySpan<NoiseBound> Bounds => _bounds;

    public Detector DetectorOf(int channel) => _groupOf[channel].Detector;

    /// <summary>The mean power of a bin in each of the whole band's cells, in the spectrum's units.</summary>
    public ReadOnlySpan<float> BandPowers(int antenna) => _bandPowers.AsSpan(antenna * _layout.BandCells, _layout.BandCells);

    public void Measure(ReadOnlySpan<float> window)
    {
        // The filter needs no earlier window, because its first frames have next to no weight.
        _whitener?.Restart();
        ReadOnlySpan<float> filtered = _whitener is null ? window : _whitener.Apply(window);
        Spectrum.Measure(filtered);
        for (int antenna = 0; antenna < _layout.Antennas; antenna++)
        {
            SumBandCells(antenna);
            _means[antenna] = _needsMeans ? MeanOf(window, antenna) : 0;
            _dc[2 * antenna] = (float)Spectrum.Mean(antenna).Real;
            _dc[(2 * antenna) + 1] = (float)Spectrum.Mean(antenna).Imaginary;
            if (_profile is not null)
            {
                _bounds[antenna] = NoiseBound.Of(_profile, window, _dc, antenna, PowerOf(antenna));
            }
        }

        foreach (ChannelGroup group in _groups)
        {
            for (int first = 0; first < group.Members.Length; first += _sampler.BatchChannels)
            {
                Span<ChannelReading> batch = group.Members.AsSpan(first);
                batch = batch[..Math.Min(batch.Length, _sampler.BatchChannels)];
                _sampler.Extract(batch, group);
                for (int place = 0; place < batch.Length; place++)
                {
                    batch[place].Statistic = group.Detector.Detect(_sampler.Frames(place, batch[place].Bins)).Statistic;
                    batch[place].Burst = default;
                }
            }
        }

        foreach (WindowEnds ends in _ends)
        {
            ends.Measure(filtered, _dc, _readings);
        }
    }

    /// <summary>A channel's statistic in the last window, without the tones at these bins of the band.</summary>
    public double StatisticWithout(int channel, ReadOnlySpan<double> toneBins)
    {
        (ChannelGroup group, ChannelBins bins) = (_groupOf[channel], _readings[channel].Bins);
        _sampler.Extract(_readings.AsSpan(channel, 1), group);
        Span<float> frames = _sampler.Frames(0, bins);
        foreach (double bin in toneBins)
        {
            ToneFit.Remove(frames, _layout.Antennas, group.CyclesOf(bins, bin));
        }

        // Chance correlations grow as the fit uses up values.
        return group.Detector.Detect(frames).Statistic * (1 - ((double)ToneFit.Terms * toneBins.Length / bins.Frames));
    }

    // The calibration's filter drops the DC, so there it comes from the raw window, scaled as the noise is.
    private Complex MeanOf(ReadOnlySpan<float> window, int antenna)
    {
        if (_calibration is null)
        {
            return Spectrum.Mean(antenna);
        }

        int diagonal = (2 * _layout.Antennas) + 1;
        ReadOnlySpan<double> covariances = _calibration.Covariances;
        double power = covariances[2 * antenna * diagonal] + covariances[((2 * antenna) + 1) * diagonal];
        return Spectrum.MeanOf(window, antenna) * Math.Sqrt(CalibratedPower / power);
    }

    private double PowerOf(int antenna)
    {
        float sum = 0;
        foreach (float cell in BandPowers(antenna))
        {
            sum += cell;
        }

        return Spectrum.Unit(antenna) * sum / _layout.BandCells;
    }

    private void SumBandCells(int antenna)
    {
        ReadOnlySpan<float> power = Spectrum.Power(antenna);
        Span<float> cells = _bandPowers.AsSpan(antenna * _layout.BandCells, _layout.BandCells);
        int width = _layout.BandCellBins;
        cells[0] = Spectrum.Sum(antenna, -width / 2, width) / width;
        for (int cell = 1, bin = width / 2; cell < cells.Length; cell++)
        {
            Vector<float> sums = default;
            for (int end = bin + width; bin < end; bin += Vector<float>.Count)
            {
                sums += new Vector<float>(power[bin..]);
            }

            cells[cell] = Vector.Sum(sums) / width;
        }
    }
}
