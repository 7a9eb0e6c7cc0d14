using System.Numerics;
using System.Runtime.CompilerServices;

namespace Ncc.Embedded.Core.Kernels;

/// <summary>
/// Turns 8- and 16-bit samples into float32 with a full scale of 1. The stored values may lie at the end of the memory of
/// their own results, since each is read before it is overwritten.
/// </summary>
internal static unsafe class Widening
{
    /// <summary>((stored XOR flip) + offset) / 2⁷</summary>
    public static void FromBytes(ReadOnlySpan<sbyte> stored, Span<float> values, sbyte flip, float offset)
    {
        const float Scale = 1f / (1 << 7);
        ArgumentOutOfRangeException.ThrowIfLessThan(values.Length, stored.Length);
        fixed (sbyte* source = stored)
        fixed (float* target = values)
        {
            sbyte* from = source, whole = source + (stored.Length & -Vector<sbyte>.Count);
            float* to = target;
            Vector<float> scale = new(Scale), offsets = new(offset * Scale);
            for (Vector<sbyte> flips = new(flip); from < whole; from += Vector<sbyte>.Count, to += Vector<sbyte>.Count)
            {
                Vector.Widen(Vector.Load(from) ^ flips, out Vector<short> low, out Vector<short> high);
                Store(Lower(low, scale) + offsets, Upper(low, scale) + offsets, to);
                Store(Lower(high, scale) + offsets, Upper(high, scale) + offsets, to + Vector<short>.Count);
            }

            for (; from < source + stored.Length; from++, to++)
            {
                *to = ((*from ^ flip) + offset) * Scale;
            }
        }
    }

    /// <summary>(stored XOR flip) / 2¹⁵</summary>
    public static void FromShorts(ReadOnlySpan<short> stored, Span<float> values, short flip)
    {
        const float Scale = 1f / (1 << 15);
        ArgumentOutOfRangeException.ThrowIfLessThan(values.Length, stored.Length);
        fixed (short* source = stored)
        fixed (float* target = values)
        {
            short* from = source, whole = source + (stored.Length & (-2 * Vector<short>.Count));
            float* to = target;
            Vector<float> scale = new(Scale);
            for (Vector<short> flips = new(flip); from < whole; from += 2 * Vector<short>.Count, to += 2 * Vector<short>.Count)
            {
                Vector<short> low = Vector.Load(from) ^ flips, high = Vector.Load(from + Vector<short>.Count) ^ flips;
                Store(Lower(low, scale), Upper(low, scale), to);
                Store(Lower(high, scale), Upper(high, scale), to + Vector<short>.Count);
            }

            for (; from < source + stored.Length; from++, to++)
            {
                *to = (*from ^ flip) * Scale;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Lower(Vector<short> values, Vector<float> scale) =>
        Vector.ConvertToSingle(Vector.WidenLower(values)) * scale;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Upper(Vector<short> values, Vector<float> scale) =>
        Vector.ConvertToSingle(Vector.WidenUpper(values)) * scale;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(Vector<float> first, Vector<float> second, float* target)
    {
        first.Store(target);
        second.Store(target + Vector<float>.Count);
    }
}
