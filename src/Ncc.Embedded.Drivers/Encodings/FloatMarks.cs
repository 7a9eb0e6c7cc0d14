using static System.Buffers.Binary.BinaryPrimitives;

namespace Ncc.Embedded.Drivers.Encodings;

/// <summary>What bytes look like when they are read as floating-point numbers.</summary>
internal struct FloatMarks
{
    // Two Gaussian values differ by more than this factor with probability (4 / π) atan(1 / 32), which is 4%.
    private const double Leap = 32;

    private int _values;
    private int _evenZeros;
    private int _oddZeros;
    private int _notNormal;
    private int _outlandish;
    private int _pairs;
    private int _changes;
    private int _leaps;
    private int _floatTails;

    /// <summary>
    /// Only floats have exponents that stay close together above mantissas that are empty or at random. The shorts of a steady
    /// carrier can have such exponents, but then their neighbours are steady too.
    /// </summary>
    public readonly bool AreOfSamples => 4 * Math.Max(_evenZeros, _oddZeros) < _values && 10 * _outlandish < _values
        && 8 * _leaps < _pairs && 10 * _changes > _pairs && 3 * _floatTails > _changes;

    public readonly bool AreAbsurd => 4 * _notNormal > _values || 5 * _leaps > _pairs;

    /// <summary>Every other value is the low half of a double.</summary>
    public readonly bool AreOfHalves => AreAbsurd || 2 * _evenZeros == _values;

    public static FloatMarks Of(SampleType type, ReadOnlySpan<byte> bytes)
    {
        var marks = new FloatMarks { _values = bytes.Length / (2 * type.Bytes) * 2 };
        for (int at = 0; at < marks._values; at++)
        {
            (double size, int tail) = Read(type, bytes[(at * type.Bytes)..]);
            marks._evenZeros += size == 0 && at % 2 == 0 ? 1 : 0;
            marks._oddZeros += size == 0 && at % 2 == 1 ? 1 : 0;
            marks._notNormal += size == 0 || (type.Bits == 32 ? float.IsNormal((float)size) : double.IsNormal(size)) ? 0 : 1;
            marks._outlandish += size is 0 or (> 1e-12 and < 1e10) ? 0 : 1;
            if (at >= 2 && size > 0 && Read(type, bytes[((at - 2) * type.Bytes)..]) is ( > 0 and var before, int tailBefore))
            {
                marks._pairs++;
                marks._changes += size == before ? 0 : 1;
                marks._leaps += size > Leap * before || before > Leap * size ? 1 : 0;
                bool isNoisy = Math.Abs(Math.Abs(tail) - Math.Abs(tailBefore)) > short.MaxValue / 16;
                marks._floatTails += size != before && (tail == 0 || isNoisy) ? 1 : 0;
            }
        }

        return marks;
    }

    /// <summary>A value's size, and its second 16 bits as a short.</summary>
    private static (double Size, int Tail) Read(SampleType type, ReadOnlySpan<byte> bytes)
    {
        if (type.Bits == 32)
        {
            int word = type.BigEndian ? ReadInt32BigEndian(bytes) : ReadInt32LittleEndian(bytes);
            return (Math.Abs(BitConverter.Int32BitsToSingle(word)), (short)word);
        }

        long bits = type.BigEndian ? ReadInt64BigEndian(bytes) : ReadInt64LittleEndian(bytes);
        return (Math.Abs(BitConverter.Int64BitsToDouble(bits)), (short)(bits >> 32));
    }
}
