using System.Numerics;
using Ncc.Embedded.Core.Backgrounds.Spurs;
using Ncc.Embedded.Core.Kernels;
using Ncc.Embedded.Core.Kernels.Fourier;

namespace Ncc.Embedded.Core.Backgrounds;

/// <summary>One window's means, spurs and spectra. Of the past it needs only the spurs' frequencies.</summary>
internal sealed class BandMeasurement
{
    // Spectra are float32, and must hold a power times the number of bins, and its inverse.
    private const double MinPower = 1e-28;
    private const double MaxPower = 1e28;

    private readonly AntennaLevels _levels;
    private readonly WelchSpectra _spectra;
    private readonly ToneCanceller _canceller;
    private readonly float[] _dc, _centred;
    private readonly double[] _powers, _spurPowers;
    private readonly Complex[] _spurTurns = new Complex[SpurSet.MaxCount];
    private int _spurs;

    public BandMeasurement(int antennas, int frames, SegmentPlan plan)
    {
        (Antennas, Frames, Bins, Segments) = (antennas, frames, plan.Bins, plan.Starts.Length);
        _levels = new AntennaLevels(antennas, KernelPaths.Best);
        _spectra = new WelchSpectra(antennas, frames, plan.Taper, plan.Starts, KernelPaths.Best);
        _canceller = new ToneCanceller(antennas, frames);
        (_dc, _centred) = (new float[2 * antennas], new float[antennas * Bins]);
        (_powers, _spurPowers) = (new double[antennas], new double[antennas * SpurSet.MaxCount]);
    }

    public int Antennas { get; }

    public int Frames { get; }

    public int Bins { get; }

    public int Segments { get; }

    public double SpurBlockFrames => _canceller.BlockFrames;

    /// <summary>The share of the noise's degrees of freedom that the spurs' fits have left.</summary>
    public double KeptShare => 1 - (_spurs * _canceller.Blocks / (Frames - 1.0));

    /// <summary>The frame to subtract from what <see cref="Cleaned"/> gives.</summary>
    public ReadOnlySpan<float> Dc => _dc;

    public ReadOnlySpan<Complex> SpurTurns => _spurTurns.AsSpan(0, _spurs);

    /// <summary>For each spur, its power on each antenna.</summary>
    public ReadOnlySpan<double> SpurPowers => _spurPowers.AsSpan(0, _spurs * Antennas);

    public Complex Mean(int antenna) => new(_levels.Mean[2 * antenna], _levels.Mean[(2 * antenna) + 1]);

    /// <summary>Less the mean and the spurs.</summary>
    public double Power(int antenna) => _powers[antenna];

    /// <summary>With 0 Hz in the middle. What should not have been taken out as DC or a spur may be added back.</summary>
    public Span<float> Spectrum(int antenna) => _centred.AsSpan(antenna * Bins, Bins);

    /// <summary>The spectra with 0 Hz first, and the cross-spectra of each antenna with the next.</summary>
    public WelchSpectra Welch => _spectra;

    /// <summary>The window that was measured, without its spurs.</summary>
    public ReadOnlySpan<float> Cleaned(ReadOnlySpan<float> window) => _spurs == 0 ? window : _canceller.Remainder;

    /// <summary>False if an antenna is dead, or its power is beyond what float32 can carry.</summary>
    public bool TryMeasure(ReadOnlySpan<float> window, ReadOnlySpan<double> spurCycles)
    {
        _levels.Measure(window);
        _spurs = spurCycles.Length;
        for (int channel = 0; channel < _dc.Length; channel++)
        {
            _dc[channel] = _spurs == 0 ? (float)_levels.Mean[channel] : 0;
        }

        if (_spurs > 0)
        {
            _canceller.Load(window, _levels.Mean);
        }

        for (int spur = 0; spur < _spurs; spur++)
        {
            _spurTurns[spur] = _canceller.Cancel(spurCycles[spur], _spurPowers.AsSpan(spur * Antennas, Antennas));
        }

        for (int antenna = 0; antenna < Antennas; antenna++)
        {
            // A least-squares fit takes exactly its own power away, to within the rounding of float32.
            double whole = _levels.Power(antenna), rest = whole;
            for (int spur = 0; spur < _spurs; spur++)
            {
                rest -= _spurPowers[(spur * Antennas) + antenna];
            }

            _powers[antenna] = Math.Max(rest, 1e-6 * whole);
            if (_powers[antenna] is not (> MinPower and < MaxPower))
            {
                return false;
            }
        }

        _spectra.Measure(Cleaned(window), _dc, withCross: true);
        for (int antenna = 0; antenna < Antennas; antenna++)
        {
            _spectra.Power(antenna)[(Bins / 2)..].CopyTo(Spectrum(antenna));
            _spectra.Power(antenna)[..(Bins / 2)].CopyTo(Spectrum(antenna)[(Bins / 2)..]);
        }

        return true;
    }
}
