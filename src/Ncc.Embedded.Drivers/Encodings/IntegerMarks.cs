namespace Ncc.Embedded.Drivers.Encodings;

/// <summary>What the I values or the Q values look like, in shares of full scale.</summary>
/// <param name="Size">The mean distance from zero.</param>
/// <param name="Deviation">The mean distance from their mean.</param>
/// <param name="Flatness">That over their RMS: 0.80 for noise, 0.87 if uniform, 0.90 for a tone, 1 for keying.</param>
/// <param name="Negative">The share below zero.</param>
internal readonly record struct Lane(double Size, double Deviation, double Flatness, double Negative)
{
    /// <summary>It stands still near a rail, but clear of it.</summary>
    public bool IsPinned => Size is > 0.75 and < 0.98 && Deviation < 0.03;

    public bool IsUniform => Deviation is > 0.4 and < 0.6 && Flatness is > 0.82 and < 0.89;
}

/// <summary>What bytes look like when they are read as integers.</summary>
/// <param name="Even">The I values.</param>
/// <param name="Odd">The Q values.</param>
/// <param name="Step">One code, in shares of full scale.</param>
/// <param name="IsSaturated">Values pile up on the rails. Those that have wrapped around fall away from them gently.</param>
/// <param name="Imbalance">The size of every fourth frame, at the largest of the four phases over the smallest.</param>
internal readonly record struct IntegerMarks(Lane Even, Lane Odd, double Step, bool IsSaturated, double Imbalance)
{
    public double Size => (Even.Size + Odd.Size) / 2;

    /// <summary>I and Q are alike, well inside the range, and no clean constellation, which could be read in many ways.</summary>
    public bool AreOfSamples => Size < 0.3 && Imbalance < 3
        && Math.Min(Even.Deviation, Odd.Deviation) > Math.Max(0.6 * Step, Math.Max(Even.Deviation, Odd.Deviation) / 2)
        && Math.Max(Even.Flatness, Odd.Flatness) < 0.93 && Math.Abs(Even.Flatness - Odd.Flatness) < 0.15
        && (Even.Negative + Odd.Negative) / 2 is > 0.01 and < 0.99;

    public static IntegerMarks Of(SampleType type, ReadOnlySpan<byte> bytes)
    {
        int values = bytes.Length / (2 * type.Bytes) * 2;
        Span<double> sizes = stackalloc double[4];
        Span<int> fromRail = stackalloc int[6];
        for (int at = 0; at < values; at++)
        {
            double size = Math.Abs(Read(type, bytes, at)), codes = (1 - size) / type.Scale;
            sizes[at / 2 % 4] += size;
            if (codes < fromRail.Length)
            {
                fromRail[(int)codes]++;
            }
        }

        double imbalance = Math.Max(Math.Max(sizes[0], sizes[1]), Math.Max(sizes[2], sizes[3]))
            / Math.Min(Math.Min(sizes[0], sizes[1]), Math.Min(sizes[2], sizes[3]));

        // Some recorders stop a code or two short of the rail.
        bool isSaturated = false;
        for (int code = 0; code + 2 < fromRail.Length; code++)
        {
            isSaturated |= 50 * fromRail[code] > values && fromRail[code] > 2 * (fromRail[code + 1] + fromRail[code + 2])
                && (code == 0 || fromRail[code] > 2 * fromRail[code - 1]);
        }

        return new(LaneOf(type, bytes, 0, values), LaneOf(type, bytes, 1, values), type.Scale, isSaturated, imbalance);
    }

    private static Lane LaneOf(SampleType type, ReadOnlySpan<byte> bytes, int first, int values)
    {
        double share = 2.0 / values, mean = 0, size = 0, deviation = 0, variance = 0, negative = 0;
        for (int at = first; at < values; at += 2)
        {
            mean += share * Read(type, bytes, at);
        }

        for (int at = first; at < values; at += 2)
        {
            double value = Read(type, bytes, at);
            size += share * Math.Abs(value);
            deviation += share * Math.Abs(value - mean);
            variance += share * (value - mean) * (value - mean);
            negative += value < 0 ? share : 0;
        }

        return new Lane(size, deviation, deviation / Math.Sqrt(variance), negative);
    }

    // Half a code is added, so that both rails are equally far from zero.
    private static double Read(SampleType type, ReadOnlySpan<byte> bytes, int at)
    {
        long code = 0, half = 1L << (type.Bits - 1);
        for (int place = 0; place < type.Bytes; place++)
        {
            code = (code << 8) | bytes[(at * type.Bytes) + (type.BigEndian ? place : type.Bytes - 1 - place)];
        }

        return ((type.Kind == NumberKind.Signed ? code ^ half : code) - half + 0.5) / half;
    }
}
