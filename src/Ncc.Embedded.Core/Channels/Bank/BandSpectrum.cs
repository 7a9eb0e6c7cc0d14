using System.Numerics;
using System.Runtime.InteropServices;
using Ncc.Embedded.Core.Kernels;
using Ncc.Embedded.Core.Kernels.Fourier;

namespace Ncc.Embedded.Core.Channels.Bank;

/// <summary>
/// One tapered transform of the whole window for each antenna, less its DC. Bin i lies at (i − N / 2) / N cycles per frame.
/// White noise of power P gives P / <see cref="Unit"/> in every bin.
/// </summary>
internal sealed class BandSpectrum
{
    private readonly Fft _fft;
    private readonly int _antennas;
    private readonly int _floats;

    // A weight for each I and each Q. The sign changes with every frame, which moves 0 Hz to the middle bin.
    private readonly float[] _weights;
    private readonly float[] _series;
    private readonly float[] _real, _imaginary, _power;
    private readonly double[] _units;
    private readonly Complex[] _means;

    public BandSpectrum(int antennas, Taper taper)
    {
        (_antennas, Bins, _floats) = (antennas, taper.Bins, 2 * taper.Frames);
        _fft = new Fft(Bins, KernelPaths.Best);
        _weights = new float[2 * Bins];
        _series = new float[2 * Bins * antennas];
        (_real, _imaginary, _power) = (new float[Bins * antennas], new float[Bins * antennas], new float[Bins * antennas]);
        (_units, _means) = (new double[antennas], new Complex[antennas]);
        double energy = 0;
        for (int frame = 0; frame < taper.Frames; frame++)
        {
            energy += taper.Weight(frame + 0.5) * taper.Weight(frame + 0.5);
        }

        for (int at = 0; at < _floats; at++)
        {
            _weights[at] = (float)(taper.Weight((at / 2) + 0.5) / Math.Sqrt(energy) * (at / 2 % 2 == 0 ? 1 : -1));
        }
    }

    public int Bins { get; }

    /// <summary>The bins of one antenna after another.</summary>
    public ReadOnlySpan<float> Reals => _real;

    public ReadOnlySpan<float> Imaginaries => _imaginary;

    public ReadOnlySpan<float> Real(int antenna) => _real.AsSpan(antenna * Bins, Bins);

    public ReadOnlySpan<float> Imaginary(int antenna) => _imaginary.AsSpan(antenna * Bins, Bins);

    public ReadOnlySpan<float> Power(int antenna) => _power.AsSpan(antenna * Bins, Bins);

    /// <summary>What an antenna's powers were divided by, so that float32 holds them at any scale of the samples.</summary>
    public double Unit(int antenna) => _units[antenna];

    /// <summary>The DC that was taken out, in the samples' own units.</summary>
    public Complex Mean(int antenna) => _means[antenna];

    /// <summary>The power in adjacent bins, which may run over either end of the band and in at the other.</summary>
    public float Sum(int antenna, int first, int count)
    {
        ReadOnlySpan<float> power = Power(antenna);
        float sum = 0;
        for (int bin = first; bin < first + count; bin++)
        {
            sum += power[bin & (Bins - 1)];
        }

        return sum;
    }

    public void Measure(ReadOnlySpan<float> window)
    {
        Deinterleaver.Split(window, _antennas, _series, 2 * Bins);
        for (int antenna = 0; antenna < _antennas; antenna++)
        {
            Span<float> series = _series.AsSpan(2 * Bins * antenna, 2 * Bins);
            (_means[antenna], float peak) = MeanAndPeak(series);
            double scale = Math.ScaleB(1, -Math.Clamp(Math.ILogB(peak), -126, 126));
            _units[antenna] = 1 / (scale * scale);
            Weigh(series, _means[antenna], (float)scale);
            Transform(series, antenna * Bins);
        }
    }

    /// <summary>The DC of one antenna of another window, weighted as <see cref="Mean"/> is.</summary>
    public Complex MeanOf(ReadOnlySpan<float> window, int antenna)
    {
        double real = 0, imaginary = 0;
        for (int at = 2 * antenna, weight = 0; at < window.Length; at += 2 * _antennas, weight += 2)
        {
            double share = _weights[weight] * _weights[weight];
            (real, imaginary) = (real + (share * window[at]), imaginary + (share * window[at + 1]));
        }

        return new Complex(real, imaginary);
    }

    // Whole vectors of a series. The rest of the last one is padding, whose weights are zero.
    private Span<Vector<float>> Vectors(Span<float> series) =>
        MemoryMarshal.Cast<float, Vector<float>>(series)[..((_floats + Vector<float>.Count - 1) / Vector<float>.Count)];

    // The squared weights add up to 1. They are what fits the tapered DC best, and keep strong signals out of it.
    private (Complex Mean, float Peak) MeanAndPeak(Span<float> series)
    {
        ReadOnlySpan<Vector<float>> values = Vectors(series), weights = Vectors(_weights);
        Vector<float> start = Alternate(series[0], series[1]), sums = default, peaks = default;
        for (int at = 0; at < values.Length; at++)
        {
            sums = Vector.MultiplyAddEstimate(values[at] - start, weights[at] * weights[at], sums);
            peaks = Vector.MaxNative(peaks, Vector.Abs(values[at]));
        }

        (Complex mean, float peak) = (new Complex(series[0], series[1]), 0);
        for (int lane = 0; lane < Vector<float>.Count; lane += 2)
        {
            mean += new Complex(sums[lane], sums[lane + 1]);
            peak = Math.Max(peak, Math.Max(peaks[lane], peaks[lane + 1]));
        }

        return (mean, peak);
    }

    private void Weigh(Span<float> series, Complex mean, float scale)
    {
        Span<Vector<float>> values = Vectors(series), weights = Vectors(_weights);
        Vector<float> centre = Alternate((float)mean.Real, (float)mean.Imaginary);
        for (int at = 0; at < values.Length; at++)
        {
            values[at] = (values[at] - centre) * scale * weights[at];
        }

        // The padding must not carry a value that is not finite into the next window.
        series[_floats..(values.Length * Vector<float>.Count)].Clear();
    }

    private void Transform(ReadOnlySpan<float> series, int first)
    {
        _fft.Forward(series, _real.AsSpan(first, Bins), _imaginary.AsSpan(first, Bins));
        for (int at = first; at < first + Bins; at += Vector<float>.Count)
        {
            new ComplexLanes(new Vector<float>(_real, at), new Vector<float>(_imaginary, at)).Power.CopyTo(_power, at);
        }
    }

    private static Vector<float> Alternate(float even, float odd) => Vector.ConditionalSelect(
        Vector.Equals(Vector<int>.Indices & Vector<int>.One, Vector<int>.Zero), new Vector<float>(even), new Vector<float>(odd));
}
