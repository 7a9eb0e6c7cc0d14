using System.Numerics;
using System.Runtime.InteropServices;
using Ncc.Embedded.Core.Kernels;
using Ncc.Embedded.Core.Kernels.Fourier;

namespace Ncc.Embedded.Core.Channels.Bank;

/// <summary>
/// One tapered transform of the whole window for each antenna, less its DC. Bin i lies at (i − N / 2) / N cycles per frame.
/// Each antenna is scaled by its peak, so that float32 holds its powers at any scale of the samples.
/// </summary>
internal sealed class BandSpectrum
{
    private readonly Fft _fft;
    private readonly int _antennas;
    private readonly int _floats;

    // A weight for each I and each Q. The sign changes with every frame, which moves 0 Hz to the middle bin.
    private readonly float[] _weights;
    private readonly float[] _series;
    private readonly float[] _real, _imaginary;

    public BandSpectrum(int antennas, Taper taper)
    {
        (_antennas, Bins, _floats) = (antennas, taper.Bins, 2 * taper.Frames);
        _fft = new Fft(Bins, KernelPaths.Best);
        _weights = new float[2 * Bins];
        _series = new float[2 * Bins * antennas];
        (_real, _imaginary) = (new float[Bins * antennas], new float[Bins * antennas]);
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

    public void Measure(ReadOnlySpan<float> window)
    {
        Deinterleaver.Split(window, _antennas, _series, 2 * Bins);
        for (int antenna = 0; antenna < _antennas; antenna++)
        {
            Span<float> series = _series.AsSpan(2 * Bins * antenna, 2 * Bins);
            (Complex mean, float peak) = MeanAndPeak(series);
            double scale = Math.ScaleB(1, -Math.Clamp(Math.ILogB(peak), -126, 126));
            Weigh(series, mean, (float)scale);
            _fft.Forward(series, _real.AsSpan(antenna * Bins, Bins), _imaginary.AsSpan(antenna * Bins, Bins));
        }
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

    private static Vector<float> Alternate(float even, float odd) => Vector.ConditionalSelect(
        Vector.Equals(Vector<int>.Indices & Vector<int>.One, Vector<int>.Zero), new Vector<float>(even), new Vector<float>(odd));
}
