using System.Text;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Ncc.Embedded.Recordings.Formats;

/// <summary>The header of one segment from GNU Radio's file meta sink: two dictionaries in its PMT encoding.</summary>
internal sealed class GnuRadioHeader
{
    public const int FixedBytes = 149;

    private const int MaxBytes = 64 * 1024;

    private readonly Dictionary<string, double> _numbers = [];

    private enum Tag : byte
    {
        True = 0,
        False = 1,
        Symbol = 2,
        Int32 = 3,
        Double = 4,
        Complex = 5,
        Null = 6,
        Pair = 7,
        Dictionary = 9,
        UInt64 = 11,
        Tuple = 12,
        Int64 = 13,
    }

    /// <summary>Its own length.</summary>
    public int Bytes => (int)this["strt"]!.Value;

    public long DataBytes => (long)this["bytes"]!.Value;

    /// <summary>The time of its first frame. The fraction is apart, since one double cannot hold both to a frame.</summary>
    public (double Whole, double Fraction) Seconds => (this["rx_time"] ?? 0, this["rx_time 1"] ?? 0);

    public double? this[string key] => _numbers.TryGetValue(key, out double value) ? value : null;

    /// <summary>A dictionary is a list of pairs. Version 3.9 gave its links a tag of their own.</summary>
    public static bool Starts(ReadOnlySpan<byte> bytes) =>
        bytes is [(byte)Tag.Pair or (byte)Tag.Dictionary, (byte)Tag.Pair, (byte)Tag.Symbol, 0, <= 7, .. var key]
        && key.Length >= bytes[4] && Encoding.Latin1.GetString(key[..bytes[4]])
            is "strt" or "bytes" or "cplx" or "type" or "size" or "rx_time" or "rx_rate" or "version";

    /// <summary>Null if no sound header lies there.</summary>
    public static GnuRadioHeader? At(ByteInput input, long offset)
    {
        var header = new GnuRadioHeader();
        Span<byte> fixedPart = stackalloc byte[FixedBytes];
        header.Take(fixedPart[..input.ReadFully(offset, fixedPart)]);
        if (header["strt"] is not (>= FixedBytes and <= MaxBytes) || header["bytes"] is not (>= 0 and < 1L << 53))
        {
            return null;
        }

        var extras = new byte[header.Bytes - FixedBytes];
        header.Take(extras.AsSpan(0, input.ReadFully(offset + FixedBytes, extras)));
        return header;
    }

    private static bool TakeBytes(ref ReadOnlySpan<byte> rest, int count, out ReadOnlySpan<byte> taken)
    {
        bool fits = count <= rest.Length;
        taken = fits ? rest[..count] : [];
        rest = rest[taken.Length..];
        return fits;
    }

    private static bool TakeSymbol(ref ReadOnlySpan<byte> rest, out ReadOnlySpan<byte> text) =>
        TakeBytes(ref rest, 2, out text) && TakeBytes(ref rest, ReadUInt16BigEndian(text), out text);

    // The extras may hold anything that a flowgraph tagged. Reading ends at a value that is no number, text or tuple of them.
    private void Take(ReadOnlySpan<byte> rest)
    {
        while (rest is [(byte)Tag.Pair or (byte)Tag.Dictionary, (byte)Tag.Pair, (byte)Tag.Symbol, ..])
        {
            rest = rest[3..];
            if (!TakeSymbol(ref rest, out ReadOnlySpan<byte> key) || !TakeEntry(ref rest, Encoding.Latin1.GetString(key)))
            {
                return;
            }
        }
    }

    private bool TakeEntry(ref ReadOnlySpan<byte> rest, string key)
    {
        if (rest is not [(byte)Tag.Tuple, 0, 0, 0, byte count, ..])
        {
            return TakeValue(ref rest, key);
        }

        rest = rest[5..];
        int taken = 0;
        while (taken < count && TakeValue(ref rest, taken == 0 ? key : $"{key} {taken}"))
        {
            taken++;
        }

        return taken == count;
    }

    private bool TakeValue(ref ReadOnlySpan<byte> rest, string key)
    {
        if (!TakeBytes(ref rest, 1, out ReadOnlySpan<byte> bytes))
        {
            return false;
        }

        double? value = (Tag)bytes[0] switch
        {
            Tag.True => 1,
            Tag.False or Tag.Null => 0,
            Tag.Int32 when TakeBytes(ref rest, 4, out bytes) => ReadInt32BigEndian(bytes),
            Tag.Double when TakeBytes(ref rest, 8, out bytes) => ReadDoubleBigEndian(bytes),
            Tag.Int64 or Tag.UInt64 when TakeBytes(ref rest, 8, out bytes) => ReadInt64BigEndian(bytes),
            Tag.Complex when TakeBytes(ref rest, 16, out _) => double.NaN,
            Tag.Symbol when TakeSymbol(ref rest, out _) => double.NaN,
            _ => null,
        };
        if (value is double number)
        {
            _numbers.TryAdd(key, number);
        }

        return value is not null;
    }
}
