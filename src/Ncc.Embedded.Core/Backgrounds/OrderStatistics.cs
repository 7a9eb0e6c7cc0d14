using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Ncc.Embedded.Core.Kernels;

namespace Ncc.Embedded.Core.Backgrounds;

/// <summary>Medians and quantiles for the running loop, where the library's sort would allocate on its first call.</summary>
internal static class OrderStatistics
{
    /// <summary>The value that sorting would put at this rank, by quickselect. It reorders the values.</summary>
    public static T Select<T>(Span<T> values, int rank)
        where T : INumber<T>
    {
        while (values.Length > 1)
        {
            T pivot = values[rank];
            int lower = MoveToFront(values, pivot, withEquals: false);
            if (rank < lower)
            {
                values = values[..lower];
                continue;
            }

            // With none under the pivot, its equals go first, so that every round leaves fewer.
            if (lower == 0 && rank < (lower = MoveToFront(values, pivot, withEquals: true)))
            {
                return pivot;
            }

            values = values[lower..];
            rank -= lower;
        }

        return values[0];
    }

    /// <summary>
    /// The lesser of a bound and the median of an odd count of values. It takes a pass for each value that lies between the
    /// two, so it suits the running minimum of a running median.
    /// </summary>
    public static float MedianOrLess(ReadOnlySpan<float> values, float bound)
    {
        ReadOnlySpan<Vector<float>> vectors = MemoryMarshal.Cast<float, Vector<float>>(values);
        while (true)
        {
            Vector<float> bounds = new(bound), none = new(float.NegativeInfinity), nearest = none;
            Vector<int> counts = default;
            foreach (Vector<float> some in vectors)
            {
                Vector<int> areUnder = Vector.LessThan(some, bounds);
                counts -= areUnder;
                nearest = Vector.MaxNative(nearest, Vector.ConditionalSelect(areUnder, some, none));
            }

            (int under, float next) = (Vector.Sum(counts), float.NegativeInfinity);
            foreach (float value in values[(vectors.Length * Vector<float>.Count)..])
            {
                (under, next) = value < bound ? (under + 1, Math.Max(next, value)) : (under, next);
            }

            if (under <= values.Length / 2)
            {
                return bound;
            }

            bound = Math.Max(next, Peaks.HighestLane(nearest));
        }
    }

    // Lomuto's partition. It swaps whether it has to or not, since a branch on noise is mispredicted half of the time.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int MoveToFront<T>(Span<T> values, T pivot, bool withEquals)
        where T : INumber<T>
    {
        int front = 0;
        for (int at = 0; at < values.Length; at++)
        {
            T value = values[at];
            values[at] = values[front];
            values[front] = value;
            front += Unsafe.BitCast<bool, byte>(withEquals ? !(value > pivot) : value < pivot);
        }

        return front;
    }
}
