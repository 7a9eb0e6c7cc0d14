using System.Numerics;
using System.Runtime.CompilerServices;
using Ncc.Embedded.Core.Kernels.Lanes;

namespace Ncc.Embedded.Core.Kernels.Fourier;

/// <summary>
/// Welch's spectra of one window. Segment s of antenna m has X[k] = Σ taper[t] (x[start + t] − dc) exp(−2πi k t / N).
/// Bin 0 is 0 Hz, and the upper half of the bins are the negative frequencies. The sums are float32, so the taper must keep
/// |X| between about 1e-18 and 1e18.
/// </summary>
internal sealed unsafe class WelchSpectra
{
    // An array's antennas are parted this many segment lengths at a time, so that overlapping segments share the work.
    private const int StagedSegments = 4;

    private readonly int _antennas;
    private readonly int _frames;
    private readonly int[] _starts;
    private readonly Fft? _fft;
    private readonly Complex[] _roots;
    private readonly int _stagedFrames;
    private readonly int _stride;
    private readonly AlignedArray<float> _staged;
    private readonly AlignedArray<float> _taper;
    private readonly AlignedArray<float> _power;

    // Real parts and then imaginary parts: of each pair's sums, and of the last antenna's transform.
    private readonly AlignedArray<float> _cross;
    private readonly AlignedArray<float> _previous;

    /// <param name="antennas">The antennas in a frame.</param>
    /// <param name="frames">The frames in a window.</param>
    /// <param name="taper">Its length is N: a power of two, at least four.</param>
    /// <param name="starts">The first frame of each segment, rising.</param>
    /// <param name="path">The widest registers to use.</param>
    public WelchSpectra(int antennas, int frames, ReadOnlySpan<float> taper, ReadOnlySpan<int> starts, KernelPath path)
    {
        int bins = taper.Length;
        ArgumentOutOfRangeException.ThrowIfNotEqual(bins >= 4 && BitOperations.IsPow2(bins), true, nameof(taper));
        ArgumentOutOfRangeException.ThrowIfZero(starts.Length);
        for (int at = 0; at < starts.Length; at++)
        {
            ArgumentOutOfRangeException.ThrowIfLessThan(starts[at], at == 0 ? 0 : starts[at - 1]);
            ArgumentOutOfRangeException.ThrowIfGreaterThan(starts[at], frames - bins);
        }

        (_antennas, _frames, _starts, Bins) = (antennas, frames, starts.ToArray(), bins);
        _fft = bins < Fft.MinPoints ? null : new Fft(bins, path);
        _roots = new Complex[_fft is null ? bins : 0];
        for (int at = 0; at < _roots.Length; at++)
        {
            _roots[at] = new Complex(double.CosPi(2.0 * at / bins), -double.SinPi(2.0 * at / bins));
        }

        // A cache line more keeps the antennas' series out of each other's cache sets.
        _stagedFrames = StagedSegments * bins;
        _stride = (2 * _stagedFrames) + 16;
        _staged = new AlignedArray<float>(antennas == 1 ? 0 : antennas * _stride);
        _taper = new AlignedArray<float>(bins);
        _power = new AlignedArray<float>(antennas * bins);
        _cross = new AlignedArray<float>(2 * (antennas - 1) * bins);
        _previous = new AlignedArray<float>(2 * bins);
        taper.CopyTo(Taper);
    }

    public int Bins { get; }

    /// <summary>May be rewritten between windows, for example to scale very large or very small samples.</summary>
    public Span<float> Taper => _taper.Span;

    /// <summary>|X|², averaged over the segments. The caller may overwrite it.</summary>
    public Span<float> Power(int antenna) => _power.Span.Slice(antenna * Bins, Bins);

    /// <summary>The real part of this antenna's X times the conjugate of the next one's, summed over the segments.</summary>
    public Span<float> CrossReal(int antenna) => _cross.Span.Slice(2 * antenna * Bins, Bins);

    /// <summary>The imaginary part that goes with <see cref="CrossReal"/>.</summary>
    public Span<float> CrossImaginary(int antenna) => _cross.Span.Slice(((2 * antenna) + 1) * Bins, Bins);

    /// <summary>Measures interleaved frames, less one frame of DC. The cross-spectra change only if they are asked for.</summary>
    public void Measure(ReadOnlySpan<float> window, ReadOnlySpan<float> dc, bool withCross = false)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(window.Length, 2 * _antennas * _frames);
        ArgumentOutOfRangeException.ThrowIfNotEqual(dc.Length, 2 * _antennas);
        withCross &= _antennas > 1;
        _power.Span.Clear();
        _cross.Span[..(withCross ? _cross.Span.Length : 0)].Clear();
        fixed (float* samples = window, offsets = dc)
        {
            (_fft?.Path ?? KernelPath.Plain).Run(new Segments(this, samples, offsets, withCross));
        }
    }

    // Four or eight points do not fill the registers.
    private void AddPlainly(float* series, float* dc, int antenna, bool withCross)
    {
        Span<float> taper = Taper, previous = _previous.Span;
        for (int bin = 0; bin < Bins; bin++)
        {
            Complex sum = 0;
            for (int at = 0; at < Bins; at++)
            {
                sum += taper[at] * new Complex(series[2 * at] - dc[0], series[(2 * at) + 1] - dc[1]) * _roots[bin * at % Bins];
            }

            Power(antenna)[bin] += (float)((sum.Real * sum.Real) + (sum.Imaginary * sum.Imaginary));
            if (withCross && antenna > 0)
            {
                Complex cross = new Complex(previous[bin], previous[Bins + bin]) * Complex.Conjugate(sum);
                CrossReal(antenna - 1)[bin] += (float)cross.Real;
                CrossImaginary(antenna - 1)[bin] += (float)cross.Imaginary;
            }

            (previous[bin], previous[Bins + bin]) = ((float)sum.Real, (float)sum.Imaginary);
        }
    }

    private void Add<T>(float* series, float* dc, int antenna, bool withCross)
        where T : struct, ILanes<T>
    {
        var source = new Tapered<T>(series, _taper.Start, dc[0], dc[1]);
        float* power = _power.Start + (antenna * Bins);
        if (_fft is null)
        {
            AddPlainly(series, dc, antenna, withCross);
        }
        else if (!withCross)
        {
            _fft.Run<T, Tapered<T>, PowerSum<T>>(source, new(power));
        }
        else if (antenna == 0)
        {
            _fft.Run<T, Tapered<T>, Kept<T>>(source, new(power, _previous.Start, Bins));
        }
        else
        {
            _fft.Run<T, Tapered<T>, CrossSum<T>>(
                source, new(power, _previous.Start, _cross.Start + (2 * (antenna - 1) * Bins), Bins));
        }
    }

    private readonly struct Segments(WelchSpectra owner, float* window, float* dc, bool withCross) : ILaneLoop
    {
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            int antennas = owner._antennas, first = 0, end = antennas == 1 ? owner._frames : 0;
            float* staged = antennas == 1 ? window : owner._staged.Start;
            foreach (int start in owner._starts)
            {
                if (start + owner.Bins > end)
                {
                    (first, end) = (start, Math.Min(start + owner._stagedFrames, owner._frames));
                    var frames = new ReadOnlySpan<float>(window + (2 * antennas * first), 2 * antennas * (end - first));
                    Deinterleaver.Split(frames, antennas, owner._staged.Span, owner._stride);
                }

                for (int antenna = 0; antenna < antennas; antenna++)
                {
                    float* series = staged + (antenna * owner._stride) + (2 * (start - first));
                    owner.Add<T>(series, dc + (2 * antenna), antenna, withCross);
                }
            }

            T share = T.All(1f / owner._starts.Length);
            for (float* power = owner._power.Start, last = power + (antennas * owner.Bins); power < last; power += T.Count)
            {
                T.Store(T.Load(power) * share, power);
            }
        }
    }

    private readonly struct Tapered<T>(float* series, float* taper, float dcRe, float dcIm) : IRowSource<T>
        where T : struct, ILanes<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Row<T> Read(nint point)
        {
            T.LoadParted(series + (2 * point), out T re, out T im);
            T weight = T.Load(taper + point);
            return new((re - T.All(dcRe)) * weight, (im - T.All(dcIm)) * weight);
        }
    }

    private readonly struct PowerSum<T>(float* power) : IRowSink<T>
        where T : struct, ILanes<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Write(nint bin, Row<T> row) =>
            T.Store(T.MultiplyAdd(row.Im, row.Im, T.MultiplyAdd(row.Re, row.Re, T.Load(power + bin))), power + bin);
    }

    private readonly struct Kept<T>(float* power, float* previous, nint bins) : IRowSink<T>
        where T : struct, ILanes<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Write(nint bin, Row<T> row)
        {
            new PowerSum<T>(power).Write(bin, row);
            T.Store(row.Re, previous + bin);
            T.Store(row.Im, previous + bin + bins);
        }
    }

    private readonly struct CrossSum<T>(float* power, float* previous, float* cross, nint bins) : IRowSink<T>
        where T : struct, ILanes<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Write(nint bin, Row<T> row)
        {
            T re = T.Load(previous + bin), im = T.Load(previous + bin + bins);
            float* real = cross + bin, imaginary = real + bins;
            T.Store(T.MultiplyAdd(im, row.Im, T.MultiplyAdd(re, row.Re, T.Load(real))), real);
            T.Store(T.MultiplySubtract(re, row.Im, T.MultiplyAdd(im, row.Re, T.Load(imaginary))), imaginary);
            new Kept<T>(power, previous, bins).Write(bin, row);
        }
    }
}
