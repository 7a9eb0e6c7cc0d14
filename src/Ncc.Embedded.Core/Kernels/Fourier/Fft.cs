using System.Numerics;
using System.Runtime.CompilerServices;
using Ncc.Embedded.Core.Kernels.Lanes;

namespace Ncc.Embedded.Core.Kernels.Fourier;

/// <summary>What the last pass of a transform does with its bins.</summary>
internal interface IRowSink<T>
    where T : struct, ILanes<T>
{
    /// <summary>Takes the row that begins with this bin.</summary>
    void Write(nint bin, Row<T> row);
}

/// <summary>X[k] = Σ x[t] exp(−2πi k t / N) for one series of N points, with the bins in natural order.</summary>
/// <remarks>
/// A decimation in frequency. A row holds consecutive points, so the high bits of t number the rows, and
/// <see cref="RowPasses"/> turns those into the low bits of k. The low bits of t number the lanes. Each of the last passes
/// first transposes four rows, which trades two such bits for low bits of k. With 16 lanes and 256 points:
/// <code>
///                      row            lane
///   at first           t7 t6 t5 t4    t3 t2 t1 t0
///   row passes         k0 k1 k2 k3    t3 t2 t1 t0
///   across blocks      k0 k1 k4 k5    k3 k2 t1 t0
///   within blocks      k6 k7 k4 k5    k3 k2 k1 k0
/// </code>
/// Four lanes are one block, and need no pass across blocks. With eight, that pass takes one of its bits from the row.
/// </remarks>
internal sealed unsafe class Fft
{
    public const int MinPoints = 16;

    private readonly RowPasses _passes;
    private readonly AlignedArray<float> _blockTwiddles;

    // Across blocks: where each butterfly's first row lies, and how far from it the second and third do, in floats.
    private readonly int[] _firstRows;
    private readonly int _secondRow;
    private readonly int _thirdRow;

    // Within blocks: the first bin that each butterfly gives.
    private readonly int[] _firstBins;

    /// <param name="points">A power of two, at least <see cref="MinPoints"/>.</param>
    /// <param name="path">The widest registers to use.</param>
    public Fft(int points, KernelPath path)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(points, MinPoints);
        ArgumentOutOfRangeException.ThrowIfNotEqual(BitOperations.IsPow2(points), true, nameof(points));
        path = path == KernelPath.Avx512 && points < 256 ? KernelPath.Avx2 : path;
        Path = path == KernelPath.Avx2 && points < 128 ? KernelPath.Plain : path;
        Points = points;
        int lanes = Path.LaneCount(), rows = points / lanes, bits = int.Log2(points), rowBits = int.Log2(rows);
        _passes = new RowPasses(rows, lanes, lanes == 4 ? bits - 2 : bits - 4, isOneSeries: true);
        _blockTwiddles = BlockTwiddles(lanes);
        int second = lanes == 4 ? -1 : rowBits - 3, third = lanes == 4 ? -1 : lanes == 8 ? 0 : rowBits - 4;
        (_secondRow, _thirdRow) = lanes == 4 ? (0, 0) : ((2 * lanes) << second, (2 * lanes) << third);
        _firstRows = new int[lanes == 4 ? 0 : rows / 4];
        for (int at = 0, found = 0; found < _firstRows.Length; at += 2 * lanes)
        {
            if ((at & (_secondRow | _thirdRow)) == 0)
            {
                _firstRows[found++] = at;
            }
        }

        _firstBins = new int[rows / 4];
        for (int row = 1; row < _firstBins.Length; row++)
        {
            int bit = int.TrailingZeroCount(row);
            int binBit = bit == second ? bits - 4 : bit == third ? bits - 3 : rowBits - 1 - bit;
            _firstBins[row] = _firstBins[row & (row - 1)] | (1 << binBit);
        }
    }

    public int Points { get; }

    /// <summary>The registers in use: short transforms cannot fill the widest.</summary>
    public KernelPath Path { get; }

    /// <summary>Transforms interleaved real and imaginary parts.</summary>
    public void Forward(ReadOnlySpan<float> series, Span<float> real, Span<float> imaginary)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(series.Length, 2 * Points);
        ArgumentOutOfRangeException.ThrowIfLessThan(Math.Min(real.Length, imaginary.Length), Points);
        fixed (float* from = series, re = real, im = imaginary)
        {
            Path.Run(new Whole(this, from, re, im));
        }
    }

    /// <summary>Transforms from any source to any sink. <typeparamref name="T"/> must be that of <see cref="Path"/>.</summary>
    public void Run<T, TSource, TSink>(in TSource source, in TSink sink)
        where T : struct, ILanes<T>
        where TSource : struct, IRowSource<T>
        where TSink : struct, IRowSink<T>
    {
        _passes.Run<T, TSource>(source);
        if (T.Count > 4)
        {
            AcrossBlocks<T>();
        }

        WithinBlocks<T, TSink>(sink);
    }

    private static AlignedArray<float> BlockTwiddles(int lanes)
    {
        var table = new AlignedArray<float>(6 * lanes);
        for (int output = 1; output < 4; output++)
        {
            for (int lane = 0; lane < lanes; lane++)
            {
                (double sin, double cos) = double.SinCosPi(-2.0 * output * (lane % 4) / 16);
                int at = (2 * lanes * (output - 1)) + lane;
                (table.Span[at], table.Span[at + lanes]) = ((float)cos, (float)sin);
            }
        }

        return table;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void AcrossBlocks<T>()
        where T : struct, ILanes<T>
    {
        float* rows = _passes.Start, twiddle = _blockTwiddles.Start;
        nint toSecond = _secondRow, toThird = _thirdRow;
        foreach (int at in _firstRows)
        {
            float* first = rows + at, second = first + toSecond, third = first + toThird, fourth = second + toThird;
            Row<T> a = Row<T>.Load(first), b = Row<T>.Load(second), c = Row<T>.Load(third), d = Row<T>.Load(fourth);
            T.TransposeBlocks(ref a.Re, ref b.Re, ref c.Re, ref d.Re);
            T.TransposeBlocks(ref a.Im, ref b.Im, ref c.Im, ref d.Im);
            Row<T>.Butterfly(ref a, ref b, ref c, ref d);
            a.Store(first);
            (b * Row<T>.Load(twiddle)).Store(second);
            (c * Row<T>.Load(twiddle + (2 * T.Count))).Store(third);
            (d * Row<T>.Load(twiddle + (4 * T.Count))).Store(fourth);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void WithinBlocks<T, TSink>(in TSink to)
        where T : struct, ILanes<T>
        where TSink : struct, IRowSink<T>
    {
        TSink sink = to;
        float* row = _passes.Start;
        nint bins = Points / 4, quarter = 2 * bins;
        foreach (nint bin in _firstBins)
        {
            Row<T> a = Row<T>.Load(row), b = Row<T>.Load(row + (2 * quarter));
            Row<T> c = Row<T>.Load(row + quarter), d = Row<T>.Load(row + (3 * quarter));
            T.TransposeWithinBlocks(ref a.Re, ref b.Re, ref c.Re, ref d.Re);
            T.TransposeWithinBlocks(ref a.Im, ref b.Im, ref c.Im, ref d.Im);
            Row<T>.Butterfly(ref a, ref b, ref c, ref d);
            sink.Write(bin, a);
            sink.Write(bin + bins, b);
            sink.Write(bin + quarter, c);
            sink.Write(bin + quarter + bins, d);
            row += 2 * T.Count;
        }
    }

    private readonly struct Whole(Fft fft, float* series, float* real, float* imaginary) : ILaneLoop
    {
        public void Run<T>()
            where T : struct, ILanes<T> => fft.Run<T, Interleaved<T>, Planes<T>>(new(series), new(real, imaginary));
    }
}
