using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Ncc.Embedded.Core.Kernels.Lanes;

namespace Ncc.Embedded.Core.Kernels.Fourier;

/// <summary>
/// The sums of Welch's method. A segment of an antenna's series has X[k] = Σ taper[t] x[start + t] exp(−2πi k t / N). The sums
/// are float32, so |X| must lie between about 1e-18 and 1e18.
/// </summary>
internal sealed unsafe class WelchSpectra
{
    private readonly int _antennas;
    private readonly Fft _fft;
    private readonly AlignedArray<float> _taper, _power;

    // Real parts and then imaginary parts: of each pair's sums, of each antenna's mirror sums, and of the last transform.
    private readonly AlignedArray<float> _cross, _mirror, _previous;
    private bool _hasCross;

    /// <param name="antennas">The series that are transformed side by side.</param>
    /// <param name="taper">Its length is N: a power of two, at least <see cref="Fft.MinPoints"/>.</param>
    /// <param name="path">The widest registers to use.</param>
    /// <param name="withMirror">Whether to keep the mirror sums.</param>
    public WelchSpectra(int antennas, ReadOnlySpan<float> taper, KernelPath path, bool withMirror = false)
    {
        (_antennas, Bins, HasMirror, _fft) = (antennas, taper.Length, withMirror, new Fft(taper.Length, path));
        (_taper, _power) = (new AlignedArray<float>(Bins), new AlignedArray<float>(antennas * Bins));
        _cross = new AlignedArray<float>(2 * (antennas - 1) * Bins);
        _mirror = new AlignedArray<float>(withMirror ? 2 * antennas * Bins : 0);
        _previous = new AlignedArray<float>(2 * Bins);
        taper.CopyTo(_taper.Span);
    }

    public int Bins { get; }

    public bool HasMirror { get; }

    /// <summary>Σ |X|². The caller may overwrite it.</summary>
    public Span<float> Power(int antenna) => _power.Span.Slice(antenna * Bins, Bins);

    /// <summary>The sum of this antenna's X times the conjugate of the next one's: N real parts, and N imaginary ones.</summary>
    public Span<float> Cross(int antenna) => _cross.Span.Slice(2 * antenna * Bins, 2 * Bins);

    /// <summary>Σ X[k] X[N − k] for k from 1 to N / 2, laid out as <see cref="Cross"/> is.</summary>
    public Span<float> Mirror(int antenna) => _mirror.Span.Slice(2 * antenna * Bins, 2 * Bins);

    public void Clear()
    {
        _power.Span.Clear();
        _cross.Span[..(_hasCross ? _cross.Span.Length : 0)].Clear();
        _mirror.Span.Clear();
    }

    /// <summary>Adds the segments that begin at these frames.</summary>
    /// <param name="series">One antenna after another, in equal parts. I and Q alternate.</param>
    /// <param name="starts">Counted from the start of each antenna's part.</param>
    /// <param name="withCross">Whether they add to the cross sums.</param>
    public void Add(ReadOnlySpan<float> series, ReadOnlySpan<int> starts, bool withCross = false)
    {
        int stride = series.Length / _antennas;
        foreach (int start in starts)
        {
            ArgumentOutOfRangeException.ThrowIfNotEqual(start >= 0 && 2 * (start + Bins) <= stride, true, nameof(starts));
        }

        _hasCross |= withCross;
        fixed (float* samples = series)
        fixed (int* firsts = starts)
        {
            _fft.Path.Run(new Segments(this, samples, stride, firsts, starts.Length, withCross && _antennas > 1));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add<T>(float* series, int antenna, bool withCross)
        where T : struct, ILanes<T>
    {
        var source = new Tapered<T>(series, _taper.Start);
        float* power = _power.Start + (antenna * Bins);
        if (withCross && antenna > 0)
        {
            _fft.Run<T, Tapered<T>, CrossSum<T>>(
                source, new(power, _previous.Start, _cross.Start + (2 * (antenna - 1) * Bins), Bins));
        }
        else if (withCross || HasMirror)
        {
            _fft.Run<T, Tapered<T>, Kept<T>>(source, new(power, _previous.Start, Bins));
        }
        else
        {
            _fft.Run<T, Tapered<T>, PowerSum<T>>(source, new(power));
        }

        if (HasMirror)
        {
            AddMirror(_previous.Start, _mirror.Start + (2 * antenna * Bins), Bins);
        }
    }

    private static void AddMirror(float* bins, float* sums, nint count)
    {
        var reversed = Vector128.Create(3, 2, 1, 0);
        for (nint bin = 1; bin < count / 2; bin += 4)
        {
            Vector128<float> re = Vector128.Load(bins + bin), im = Vector128.Load(bins + count + bin);
            Vector128<float> otherRe = Vector128.Shuffle(Vector128.Load(bins + count - bin - 3), reversed);
            Vector128<float> otherIm = Vector128.Shuffle(Vector128.Load(bins + (2 * count) - bin - 3), reversed);
            (Vector128.Load(sums + bin) + (re * otherRe) - (im * otherIm)).Store(sums + bin);
            (Vector128.Load(sums + count + bin) + (re * otherIm) + (im * otherRe)).Store(sums + count + bin);
        }
    }

    private readonly struct Segments(WelchSpectra owner, float* series, nint stride, int* starts, int count, bool withCross)
        : ILaneLoop
    {
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            for (int* start = starts; start < starts + count; start++)
            {
                for (int antenna = 0; antenna < owner._antennas; antenna++)
                {
                    owner.Add<T>(series + (antenna * stride) + (2 * *start), antenna, withCross);
                }
            }
        }
    }

    private readonly struct Tapered<T>(float* series, float* taper) : IRowSource<T>
        where T : struct, ILanes<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Row<T> Read(nint point)
        {
            T.LoadParted(series + (2 * point), out T re, out T im);
            T weight = T.Load(taper + point);
            return new(re * weight, im * weight);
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
