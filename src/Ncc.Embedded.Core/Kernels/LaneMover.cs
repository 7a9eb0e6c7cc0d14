using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Ncc.Embedded.Core.Kernels.Lanes;

namespace Ncc.Embedded.Core.Kernels;

/// <summary>Moves four series into four adjacent lanes of a table's rows, and out again, four values at a time.</summary>
internal static unsafe class LaneMover
{
    /// <summary>rows[i × stride + j] = source[starts[j] + i], or if reversed source[starts[j] − i].</summary>
    /// <remarks>The count is at least four.</remarks>
    public static void Gather(
        ReadOnlySpan<float> source, ReadOnlySpan<int> starts, int count, bool isReversed, Span<float> rows, int stride)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(count, 4);
        int back = isReversed ? count - 1 : 0;
        fixed (float* a = source.Slice(starts[0] - back, count), b = source.Slice(starts[1] - back, count))
        fixed (float* c = source.Slice(starts[2] - back, count), d = source.Slice(starts[3] - back, count))
        fixed (float* table = rows[..(((count - 1) * stride) + 4)])
        {
            nint step = isReversed ? -stride : stride;
            for (nint next = 0; next < count; next += 4)
            {
                nint at = Math.Min(next, count - 4);
                Lanes128 w = Lanes128.Load(a + at), x = Lanes128.Load(b + at);
                Lanes128 y = Lanes128.Load(c + at), z = Lanes128.Load(d + at);
                Lanes128.TransposeWithinBlocks(ref w, ref x, ref y, ref z);
                float* row = table + (back * stride) + (at * step);
                Lanes128.Store(w, row);
                Lanes128.Store(x, row + step);
                Lanes128.Store(y, row + (2 * step));
                Lanes128.Store(z, row + (3 * step));
            }
        }
    }

    /// <summary>
    /// Rows of real parts and of imaginary parts alternate. Point i of lane j goes to target[starts[j] + i × step], and its
    /// imaginary part after it. The count is at least two.
    /// </summary>
    public static void Scatter(
        ReadOnlySpan<float> rows, int stride, int count, Span<float> target, ReadOnlySpan<int> starts, int step)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(count, 2);
        int length = ((count - 1) * step) + 2;
        fixed (float* a = target.Slice(starts[0], length), b = target.Slice(starts[1], length))
        fixed (float* c = target.Slice(starts[2], length), d = target.Slice(starts[3], length))
        fixed (float* table = rows[..((((2 * count) - 1) * stride) + 4)])
        {
            for (nint next = 0, gap = stride; next < count; next += 2)
            {
                nint at = Math.Min(next, count - 2), to = at * step;
                float* row = table + (2 * at * gap);
                Lanes128 w = Lanes128.Load(row), x = Lanes128.Load(row + gap);
                Lanes128 y = Lanes128.Load(row + (2 * gap)), z = Lanes128.Load(row + (3 * gap));
                Lanes128.TransposeWithinBlocks(ref w, ref x, ref y, ref z);

                // The first lane goes last, so that an unused lane may be given its start.
                StorePoints(z, d + to, step);
                StorePoints(y, c + to, step);
                StorePoints(x, b + to, step);
                StorePoints(w, a + to, step);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StorePoints(Lanes128 two, float* target, nint step)
    {
        Vector128<double> points = Unsafe.BitCast<Lanes128, Vector128<double>>(two);
        *(double*)target = points[0];
        *(double*)(target + step) = points[1];
    }
}
