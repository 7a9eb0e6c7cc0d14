using Ncc.Embedded.Core.Thresholds;

namespace Ncc.Embedded.Core.Backgrounds;

/// <summary>The antennas' floors: how a window stands against them, and when they learn from it.</summary>
internal sealed class BandMemory
{
    // A floor of fewer windows is too rough to be the only judge, so each window's shape is tested too.
    private const int RoughWindows = 8;

    // An outline is only a model of the noise, so a shape must be this much rarer than a band over a floor.
    private const double ShapeShare = 1e-3;

    // By now the floor is known to 5%, and it is anchored.
    private const int AnchorWindows = 64;
    private const int RestraintWindows = 16;

    // A signal that is missed now and then is seldom missed three times running, so only such a window is learned.
    private const int QuietWindows = 3;

    // The floor is dropped when these many windows running show that it held a transmitter.
    private const int OutdatedWindows = 4;

    // A smaller low part of a busy band may be only a wide signal's edge, and says nothing of the noise.
    private const double MinClearShare = 0.25;

    // In a busy band the gain lags by this many windows.
    private const int GainWindows = 16;

    private readonly int _antennas, _bins;
    private readonly SegmentPlan _plan;
    private readonly NoiseShape _shape;
    private readonly CalibratedNoise? _loudest;
    private readonly BandScan _scan, _shapeScan;
    private readonly NoiseFloor[] _floors;
    private readonly float[] _ratio, _clipped;
    private readonly double[] _gains, _lastGains, _noise;
    private readonly double _partFactor;
    private int _windows, _guesses, _quietWindows, _outdatedWindows;

    public BandMemory(SegmentPlan plan, int antennas, double probability, CalibratedNoise? calibration)
    {
        (_plan, _antennas, _bins) = (plan, antennas, plan.Bins);
        (_shape, _loudest) = (new NoiseShape(_bins, calibration), calibration is { IsSteady: false } ? calibration : null);
        (_scan, _shapeScan) = (new BandScan(plan, antennas, probability), new BandScan(plan, antennas, ShapeShare * probability));
        _shapeScan.Prepare(_bins, double.PositiveInfinity);
        _floors = new NoiseFloor[antennas];
        for (int antenna = 0; antenna < antennas; antenna++)
        {
            _floors[antenna] = new NoiseFloor(_bins);
        }

        (_ratio, _clipped) = (new float[_bins], new float[antennas * _bins]);
        (_gains, _lastGains, _noise) = (new double[antennas], new double[antennas], new double[antennas]);

        // The lowest of sixteen parts lies about two deviations under their mean, and the highest two over it.
        double partVariance = plan.Variance(NoiseFloor.PartBins(_bins));
        _partFactor = PowerRatioLaw.Quantile(2, partVariance) / PowerRatioLaw.Quantile(-2, partVariance);
    }

    /// <summary>Some window has been idle. Until then the floors are guessed, for show only.</summary>
    public bool HasLearned => _windows > 0;

    /// <summary>The share of the band that the noise fills in effect, or the least that it may while that is unknown.</summary>
    public double FilledShare { get; private set; } = AmplitudeProfile.MinFilledShare;

    /// <summary>The idle windows that the floors are worth.</summary>
    public double FloorWindows => Math.Clamp(Math.Max(_windows, _guesses), 1, NoiseFloor.MemoryWindows);

    /// <summary>What stands out most from the floors. Its score is 0 while there are none.</summary>
    public Band OverFloor { get; private set; }

    /// <summary>What is least like a receiver's noise. Its score is 0 once the floors are good.</summary>
    public Band OverShape { get; private set; }

    /// <summary>The power of what may be noise in the window that was last settled.</summary>
    public ReadOnlySpan<double> Noise => _noise;

    public NoiseFloor Floor(int antenna) => _floors[antenna];

    /// <summary>What the floor is multiplied by in the window that was last settled.</summary>
    public double Gain(int antenna) => _gains[antenna];

    public void Forget()
    {
        (_windows, _guesses, _outdatedWindows) = (0, 0, 0);
        FilledShare = AmplitudeProfile.MinFilledShare;
    }

    /// <summary>A tone in this bin is cancelled from now on.</summary>
    public void Remove(int bin)
    {
        for (int antenna = 0; antenna < _antennas && _windows + _guesses > 0; antenna++)
        {
            _floors[antenna].Remove(bin);
        }
    }

    /// <summary>Whether a bin, and those two to four away on either side, are within 6 dB of the floor on the whole.</summary>
    public bool IsClearAround(BandMeasurement window, int bin)
    {
        double power = 0, floor = 0;
        for (int antenna = 0; antenna < _antennas; antenna++)
        {
            foreach (int distance in (ReadOnlySpan<int>)[-4, -3, -2, 0, 2, 3, 4])
            {
                int at = (bin + distance) & (_bins - 1);
                power += window.Spectrum(antenna)[at] / _noise[antenna];
                floor += (_floors[antenna].Shape[at] / _floors[antenna].MeanPower) + NoiseFloor.Loading;
            }
        }

        return power < 4 * floor;
    }

    public void Compare(BandMeasurement window)
    {
        OverFloor = OverShape = new Band(0, _bins, 1, 2);
        if (_windows < RoughWindows)
        {
            Array.Clear(_ratio);
            for (int antenna = 0; antenna < _antennas; antenna++)
            {
                Span<float> spectrum = window.Spectrum(antenna), clipped = Clipped(antenna);
                _shape.Clip(antenna, spectrum, clipped);
                for (int bin = 0; bin < _bins; bin++)
                {
                    _ratio[bin] += (spectrum[bin] > clipped[bin] ? spectrum[bin] / clipped[bin] : 1) / _antennas;
                }
            }

            OverShape = _shapeScan.Find(_ratio);
        }

        if (HasLearned)
        {
            Array.Clear(_ratio);
            for (int antenna = 0; antenna < _antennas; antenna++)
            {
                _gains[antenna] = _floors[antenna].Gain(window.Spectrum(antenna));
                AddRatio(window, antenna, _gains[antenna], _ratio);
            }

            OverFloor = _scan.Find(_ratio);
        }
    }

    /// <summary>Adds an antenna's share of the window's ratio to the floor.</summary>
    public void AddRatio(BandMeasurement window, int antenna, double gain, Span<float> ratio)
    {
        (NoiseFloor floor, float share) = (_floors[antenna], 1f / _antennas);
        ReadOnlySpan<float> spectrum = window.Spectrum(antenna);
        if (_loudest is null)
        {
            floor.AddRatio(spectrum, gain, share, ratio);
            return;
        }

        // Noise that comes and goes has several shapes. Nothing under the loudest of them is a signal.
        ReadOnlySpan<float> loudest = _loudest.Spectrum(antenna);
        float offset = (float)(NoiseFloor.Loading * gain * floor.MeanPower);
        for (int bin = 0; bin < _bins; bin++)
        {
            ratio[bin] += share * (spectrum[bin] + offset) / (Math.Max((float)gain * floor.Shape[bin], loudest[bin]) + offset);
        }
    }

    /// <summary>Works out the noise and the gains of the window that was last compared, now that its state is known.</summary>
    public void Settle(BandMeasurement window, bool isIdle)
    {
        for (int antenna = 0; antenna < _antennas; antenna++)
        {
            if (!HasLearned)
            {
                // A burst at the window's edge is tapered away, so the spectrum alone could miss its power.
                double clippedShare = Spectra.Mean(Clipped(antenna)) / Spectra.Mean(window.Spectrum(antenna));
                _noise[antenna] = clippedShare < 1 ? Spectra.Mean(Clipped(antenna)) : window.Power(antenna);
                if (_guesses == 0)
                {
                    _floors[antenna].Learn(Clipped(antenna), 1, 1);
                }
            }

            (double own, double clearShare) = (_gains[antenna], 1);
            if (!isIdle || !HasLearned)
            {
                (_gains[antenna], clearShare) = _floors[antenna].RobustGain(window.Spectrum(antenna), _partFactor);
            }

            double gain = clearShare >= MinClearShare ? _gains[antenna] : own;
            _noise[antenna] = HasLearned ? gain * _floors[antenna].MeanPower : _noise[antenna];
        }
    }

    /// <summary>Takes the window that was last settled.</summary>
    /// <param name="window">Its spectra.</param>
    /// <param name="isIdle">No evidence fired.</param>
    /// <param name="isRaised">The whole band is louder than its noise.</param>
    /// <returns>False if the floors turn out to have held a transmitter.</returns>
    public bool Follow(BandMeasurement window, bool isIdle, bool isRaised)
    {
        _quietWindows = isIdle ? Math.Min(_quietWindows + 1, QuietWindows) : 0;
        _outdatedWindows = OverFloor.Score >= 1 && IsOutdated(window) ? _outdatedWindows + 1 : 0;
        if (isIdle && (_windows < RoughWindows || _quietWindows == QuietWindows))
        {
            Learn(window);
        }
        else if (!HasLearned && !isRaised)
        {
            _guesses = Math.Min(_guesses + 1, AnchorWindows);
            for (int antenna = 0; antenna < _antennas; antenna++)
            {
                _floors[antenna].Learn(Clipped(antenna), 1, 1.0 / _guesses);
            }
        }

        for (int antenna = 0; antenna < _antennas && _outdatedWindows == 0; antenna++)
        {
            // A gain that a signal under every part of the band has raised is no gain.
            double gain = isIdle || !isRaised ? _gains[antenna] : Math.Min(_gains[antenna], _lastGains[antenna]);
            _lastGains[antenna] = isIdle ? gain : double.Lerp(_lastGains[antenna], gain, 1.0 / GainWindows);
        }

        return _outdatedWindows < OutdatedWindows;
    }

    private Span<float> Clipped(int antenna) => _clipped.AsSpan(antenna * _bins, _bins);

    private void Learn(BandMeasurement window)
    {
        // The count goes round above the memory's length, so that it can still time the restraint.
        _windows = _windows == NoiseFloor.MemoryWindows + RestraintWindows ? NoiseFloor.MemoryWindows + 1 : _windows + 1;
        _guesses = 0;
        double passbandBins = 0;
        for (int antenna = 0; antenna < _antennas; antenna++)
        {
            NoiseFloor floor = _floors[antenna];
            _gains[antenna] = _windows == 1 ? 1 : _gains[antenna];
            floor.Learn(window.Spectrum(antenna), _gains[antenna], 1 / FloorWindows);
            if (_windows is >= RoughWindows and <= AnchorWindows && int.IsPow2(_windows))
            {
                floor.Anchor(_shape, antenna, _gains[antenna]);
            }
            else if (_windows > AnchorWindows && _windows % RestraintWindows == 0)
            {
                floor.Restrain(_gains[antenna]);
            }

            passbandBins += floor.PassbandBins / _antennas;
        }

        if (_windows < RestraintWindows || _windows % RestraintWindows == 0)
        {
            FilledShare = 1;
            foreach (NoiseFloor floor in _floors)
            {
                FilledShare = Math.Min(FilledShare, floor.IndependentShare());
            }

            // A ratio to a mean of few values is too high on average, as if two of them were missing.
            _scan.Prepare(passbandBins, FloorWindows - (2 * _plan.Variance(1)));
        }
    }

    // A transmitter that was learned leaves a hump when it ends, and the rest of the band then seems to stand out. But that
    // band is no louder than it was, and no higher than the rest of the window.
    private bool IsOutdated(BandMeasurement window)
    {
        double overBefore = 0, overRest = 0;
        for (int antenna = 0; antenna < _antennas; antenna++)
        {
            NoiseFloor floor = _floors[antenna];
            ReadOnlySpan<float> spectrum = window.Spectrum(antenna);
            double power = 0, before = 0;
            for (int bin = OverFloor.First; bin < OverFloor.First + OverFloor.Bins; bin++)
            {
                power += spectrum[bin & (_bins - 1)];
                before += floor.Shape[bin & (_bins - 1)] + (NoiseFloor.Loading * floor.MeanPower);
            }

            overBefore += power / (before * _lastGains[antenna]) / _antennas;
            overRest += power / OverFloor.Bins * floor.PassbandBins / (_bins * Spectra.Mean(spectrum)) / _antennas;
        }

        double halfway = Math.Sqrt(OverFloor.Ratio);
        return overBefore < Math.Min(halfway, OverFloor.Threshold) && overRest < halfway;
    }
}
