using System.Numerics;
using Ncc.Embedded.Core.Backgrounds.Measuring;
using Ncc.Embedded.Core.Kernels;
using Ncc.Embedded.Core.Kernels.Fourier;
using Ncc.Embedded.Core.Thresholds;

namespace Ncc.Embedded.Core.Backgrounds.Spurs;

/// <summary>A line in a finder's spectrum.</summary>
/// <param name="Bin">Its highest bin.</param>
/// <param name="Cycles">Its frequency in cycles per frame.</param>
/// <param name="Power">Its power, as a share of the first segment's and averaged over the antennas.</param>
/// <param name="Floor">The spectrum beside it, in the same unit.</param>
internal readonly record struct Tone(int Bin, double Cycles, double Power, double Floor);

/// <summary>Finds the pure tones that had one amplitude in every one of some long, Hann-tapered segments.</summary>
internal sealed class ToneFinder
{
    /// <summary>A segment is padded with zeros, so that a tone's peak has three bins to be interpolated from.</summary>
    public const int BinsPerCycle = 2;

    /// <summary>In cycles a segment, the Hann taper's main lobe ends here.</summary>
    public const int LobeCycles = 2;

    // The floor is taken from 4 to 15 cycles on either side.
    private const int FirstFloorCycles = 4;
    private const int FloorCycles = 12;

    // A modulated signal spills beyond the main lobe. A tone puts 0.07% of its height there, and phase noise some more.
    private const double MaxSpill = 0.1;

    // A tone that is missing from one segment in 32 varies by more than this share of its amplitude.
    private const double MaxFlutter = 0.15;

    // A chance peak is listed in one search of this many.
    private const double FalseToneProbability = 1e-3;

    // A filter's stopband holds only leakage, so a line must stand clear of this share of the power too.
    private const double Stopband = 0.01;

    private readonly int _antennas;
    private readonly WelchSpectra _spectra;
    private readonly WindowMoments _moments;
    private readonly float[] _series, _total, _amplitudes, _around;
    private readonly double[] _scales, _side = new double[FloorCycles];
    private readonly Tone[] _tones = new Tone[4 * ToneCanceller.MostTones];
    private readonly double _z;

    public ToneFinder(int antennas, int segmentFrames)
    {
        (_antennas, SegmentFrames, Bins) = (antennas, segmentFrames, BinsPerCycle * segmentFrames);
        float[] taper = [.. Enumerable.Range(0, Bins).Select(frame => frame >= segmentFrames ? 0
            : (float)((1 - double.CosPi(2 * (frame + 0.5) / segmentFrames)) / Math.Sqrt(1.5 * segmentFrames)))];
        (_spectra, _moments) = (new WelchSpectra(antennas, taper, KernelPaths.Best), new WindowMoments(antennas));
        (_series, _scales) = (new float[2 * antennas * Bins], new double[antennas]);
        (_total, _amplitudes, _around) = (new float[Bins], new float[Bins], new float[Bins]);
        _z = PowerRatioLaw.NormalQuantile(FalseToneProbability / Bins);
    }

    public int SegmentFrames { get; }

    /// <summary>Bin 0 is at 0 Hz, and indices wrap around.</summary>
    public int Bins { get; }

    /// <summary>The segments so far.</summary>
    public int Count { get; private set; }

    /// <summary>Each antenna's power in the first segment, which is the unit of its spectrum.</summary>
    public ReadOnlySpan<double> Scales => _scales;

    /// <summary>The mean over the segments and the antennas.</summary>
    public double Power(int bin) => _total[bin & (Bins - 1)] / (Count * _antennas);

    /// <summary>The same over the bins around one, as of the last <see cref="Find"/>.</summary>
    public double Around(int bin) => _around[bin] / (Count * _antennas);

    /// <summary>A tone's power on one antenna, in the samples' units.</summary>
    public double PowerOn(int antenna, Tone tone) => _scales[antenna] * tone.Power
        * Math.Max(0, (_spectra.Power(antenna)[tone.Bin] / Count) - tone.Floor) / (Power(tone.Bin) - tone.Floor);

    public void Clear()
    {
        _spectra.Clear();
        Array.Clear(_total);
        Array.Clear(_amplitudes);
        Count = 0;
    }

    /// <summary>Adds interleaved frames, unless an antenna is dead in them.</summary>
    public bool TryAdd(ReadOnlySpan<float> segment)
    {
        _moments.Measure(segment);
        for (int antenna = 0; antenna < _antennas; antenna++)
        {
            _scales[antenna] = Count == 0 ? _moments.Power(antenna) : _scales[antenna];
            (double i, double q, double scale) =
                (_moments.Mean[2 * antenna], _moments.Mean[(2 * antenna) + 1], 1 / Math.Sqrt(_scales[antenna]));
            if (!(_moments.Power(antenna) > 0))
            {
                return false;
            }

            Span<float> series = _series.AsSpan(2 * antenna * Bins, 2 * SegmentFrames);
            for (int to = 0, at = 2 * antenna; to < series.Length; to += 2, at += 2 * _antennas)
            {
                (series[to], series[to + 1]) = ((float)((segment[at] - i) * scale), (float)((segment[at + 1] - q) * scale));
            }
        }

        _spectra.Add(_series, [0]);
        AddAmplitudes();
        Count++;
        return true;
    }

    /// <summary>The strongest first. Valid until the next call.</summary>
    public ReadOnlySpan<Tone> Find()
    {
        // The median of a side is about as good as the mean of half of its values.
        double variance = 1.0 / (Count * _antennas), clearance = PowerRatioLaw.Quantile(_z, variance, variance / FloorCycles);
        Cells.Smooth(_total, BinsPerCycle * (FirstFloorCycles + FloorCycles), _around);
        int count = 0;
        for (int bin = 0; bin < Bins; bin++)
        {
            // A tone's own lobe raises the mean around it by under a tenth of its height.
            double height = Power(bin);
            if (height > Math.Max(Math.Min(Math.Sqrt(clearance), 3) * Around(bin), clearance * Stopband)
                && height > Power(bin - 1) && height >= Power(bin + 1))
            {
                // The higher side, so that the edge of a filter's passband is no tone.
                double floor = Math.Max(Side(bin, -1), Side(bin, 1));
                if (height > clearance * floor && IsPure(bin, floor, variance) && IsSteady(bin, floor))
                {
                    count = Insert(Describe(bin, floor), count);
                }
            }
        }

        return _tones.AsSpan(0, count);
    }

    // What the last segment added to the total is its own power.
    private void AddAmplitudes()
    {
        Span<Vector<float>> totals = Cells.Vectors(_total.AsSpan()), amplitudes = Cells.Vectors(_amplitudes.AsSpan());
        for (int at = 0; at < totals.Length; at++)
        {
            Vector<float> total = default;
            for (int antenna = 0; antenna < _antennas; antenna++)
            {
                total += Cells.Vectors(_spectra.Power(antenna))[at];
            }

            amplitudes[at] += Vector.SquareRoot(Vector.Abs(total - totals[at]) / _antennas);
            totals[at] = total;
        }
    }

    private double Beside(int bin, int cycles) => Power(bin + (cycles * BinsPerCycle));

    private double Side(int bin, int direction)
    {
        for (int step = 0; step < FloorCycles; step++)
        {
            _side[step] = Beside(bin, direction * (FirstFloorCycles + step));
        }

        return OrderStatistics.Select<double>(_side, FloorCycles / 2);
    }

    private bool IsPure(int bin, double floor, double variance)
    {
        double spill =
            Beside(bin, -LobeCycles) + Beside(bin, LobeCycles) + Beside(bin, -LobeCycles - 1) + Beside(bin, LobeCycles + 1);
        return spill / 4 < (MaxSpill * Power(bin)) + (floor * (1 + (2 * Math.Sqrt(variance))));
    }

    // Noise of power N gives a tone's amplitude the variance N / 2. Three times that allows for the estimate's scatter.
    private bool IsSteady(int bin, double floor) => Power(bin) - Math.Pow(_amplitudes[bin] / Count, 2)
        < (3 * floor / (2 * _antennas)) + (MaxFlutter * MaxFlutter * Power(bin));

    // The Hann taper's main lobe is nearly a parabola in decibels, and its noise bandwidth is 1.5 cycles a segment.
    private Tone Describe(int bin, double floor)
    {
        (double left, double middle, double right) = (Math.Log(Power(bin - 1)), Math.Log(Power(bin)), Math.Log(Power(bin + 1)));
        double shift = (right - left) / (2 * ((2 * middle) - left - right));
        double height = Math.Exp(middle + (shift * (right - left) / 4));
        return new Tone(bin, Math.IEEERemainder((bin + shift) / Bins, 1), (height - floor) * 1.5 / SegmentFrames, floor);
    }

    private int Insert(Tone tone, int count)
    {
        int at = count;
        for (; at > 0 && _tones[at - 1].Power < tone.Power; at--)
        {
            if (at < _tones.Length)
            {
                _tones[at] = _tones[at - 1];
            }
        }

        if (at < _tones.Length)
        {
            _tones[at] = tone;
        }

        return Math.Min(count + 1, _tones.Length);
    }
}
