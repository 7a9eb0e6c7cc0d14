using System.Buffers.Binary;
using System.Runtime.InteropServices;

namespace Ncc.Embedded.Drivers.Encodings;

/// <summary>The reverse of <see cref="SampleDecoder"/>. Integers are rounded, and clip as a converter's would.</summary>
internal static class SampleEncoder
{
    public static void Encode(SampleType type, ReadOnlySpan<float> values, Span<byte> stored)
    {
        stored = stored[..(values.Length * type.Bytes)];
        if (type.Kind != NumberKind.Float)
        {
            ToIntegers(type, values, stored);
        }
        else if (type.Bits == 32)
        {
            MemoryMarshal.AsBytes(values).CopyTo(stored);
        }
        else
        {
            for (int at = 0; at < values.Length; at++)
            {
                BinaryPrimitives.WriteDoubleLittleEndian(stored[(at * sizeof(double))..], values[at]);
            }
        }

        if (type.BigEndian)
        {
            SampleDecoder.SwapBytes(stored, type.Bits);
        }
    }

    private static void ToIntegers(SampleType type, ReadOnlySpan<float> values, Span<byte> stored)
    {
        long half = 1L << (type.Bits - 1);
        long lowest = type.Kind == NumberKind.Signed ? -half : 0;
        (double zero, int bytes) = (type.Zero, type.Bytes);
        for (int at = 0; at < values.Length; at++)
        {
            long code = Math.Clamp((long)Math.Round(((double)values[at] * half) + zero), lowest, lowest + (2 * half) - 1);
            for (int part = 0; part < bytes; part++)
            {
                stored[(at * bytes) + part] = (byte)(code >> (8 * part));
            }
        }
    }
}
