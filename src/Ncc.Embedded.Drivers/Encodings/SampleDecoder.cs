using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Ncc.Embedded.Core.Kernels;

namespace Ncc.Embedded.Drivers.Encodings;

/// <summary>Turns stored values into float32: (value − zero) × scale.</summary>
internal static class SampleDecoder
{
    /// <summary>
    /// Decodes as many values as <paramref name="values"/> holds. Big-endian bytes are swapped in place. Stored values of up
    /// to 32 bits may lie at the end of the values' own memory.
    /// </summary>
    public static void Decode(SampleType type, Span<byte> stored, Span<float> values)
    {
        stored = stored[..(values.Length * type.Bytes)];
        if (type.BigEndian)
        {
            SwapBytes(stored, type.Bits);
        }

        bool unsigned = type.Kind == NumberKind.Unsigned;
        switch (type.Kind, type.Bits)
        {
            case (NumberKind.Float, 32):
                MemoryMarshal.Cast<byte, float>(stored).CopyTo(values);
                break;
            case (NumberKind.Float, _):
                FromDoubles(MemoryMarshal.Cast<byte, double>(stored), values);
                break;
            case (_, 8):
                // Flipping the top bit subtracts half the range, so one signed routine serves unsigned types too.
                Widening.FromBytes(MemoryMarshal.Cast<byte, sbyte>(stored), values, unsigned ? sbyte.MinValue : default,
                    unsigned ? (float)(128 - type.Zero) : 0);
                break;
            case (_, 16):
                Widening.FromShorts(MemoryMarshal.Cast<byte, short>(stored), values, unsigned ? short.MinValue : default);
                break;
            case (_, 24):
                FromTriples(stored, values);
                break;
            default:
                FromInts(MemoryMarshal.Cast<byte, int>(stored), values, unsigned ? int.MinValue : 0);
                break;
        }
    }

    public static void SwapBytes(Span<byte> stored, int bits)
    {
        if (bits == 16)
        {
            Span<short> words = MemoryMarshal.Cast<byte, short>(stored);
            BinaryPrimitives.ReverseEndianness(words, words);
        }
        else if (bits == 32)
        {
            Span<int> words = MemoryMarshal.Cast<byte, int>(stored);
            BinaryPrimitives.ReverseEndianness(words, words);
        }
        else
        {
            Span<long> words = MemoryMarshal.Cast<byte, long>(stored);
            BinaryPrimitives.ReverseEndianness(words, words);
        }
    }

    private static void FromTriples(ReadOnlySpan<byte> stored, Span<float> values)
    {
        const float Scale = 1f / (1L << 31);
        // Four triples go to the top of four 32-bit lanes; an index out of range gives the zero below each.
        var spread = Vector128.Create(255, 0, 1, 2, 255, 3, 4, 5, 255, 6, 7, 8, 255, 9, 10, (byte)11);
        int at = 0;
        for (; (3 * at) + Vector128<byte>.Count <= stored.Length; at += 4)
        {
            Vector128<int> lanes = Vector128.Shuffle(Vector128.Create(stored[(3 * at)..]), spread).AsInt32();
            (Vector128.ConvertToSingle(lanes) * Scale).CopyTo(values[at..]);
        }

        for (; at < values.Length; at++)
        {
            values[at] = ((stored[3 * at] << 8) | (stored[(3 * at) + 1] << 16) | (stored[(3 * at) + 2] << 24)) * Scale;
        }
    }

    private static void FromInts(ReadOnlySpan<int> stored, Span<float> values, int flip)
    {
        const float Scale = 1f / (1L << 31);
        ReadOnlySpan<Vector<int>> from = MemoryMarshal.Cast<int, Vector<int>>(stored);
        Span<Vector<float>> to = MemoryMarshal.Cast<float, Vector<float>>(values);
        var flips = new Vector<int>(flip);
        for (int at = 0; at < from.Length; at++)
        {
            to[at] = Vector.ConvertToSingle(from[at] ^ flips) * Scale;
        }

        for (int at = from.Length * Vector<int>.Count; at < stored.Length; at++)
        {
            values[at] = (stored[at] ^ flip) * Scale;
        }
    }

    private static void FromDoubles(ReadOnlySpan<double> stored, Span<float> values)
    {
        ReadOnlySpan<Vector<double>> from = MemoryMarshal.Cast<double, Vector<double>>(stored);
        Span<Vector<float>> to = MemoryMarshal.Cast<float, Vector<float>>(values);
        for (int at = 0; at < to.Length; at++)
        {
            to[at] = Vector.Narrow(from[2 * at], from[(2 * at) + 1]);
        }

        for (int at = to.Length * Vector<float>.Count; at < stored.Length; at++)
        {
            values[at] = (float)stored[at];
        }
    }
}
