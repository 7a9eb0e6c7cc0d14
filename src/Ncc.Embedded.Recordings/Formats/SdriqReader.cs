using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Drivers.Encodings;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Ncc.Embedded.Recordings.Formats;

/// <summary>Reads SDRangel's .sdriq files.</summary>
internal static class SdriqReader
{
    //  0      4        12      20     24       28
    //  | rate | centre | start | bits | filler | CRC-32 of all before it
    private const int HeaderBytes = 32;

    // Older versions count the start in seconds, and newer ones in milliseconds. This is 1973 in those, and 5138 in these.
    private const ulong LeastMilliseconds = 100_000_000_000;

    public static bool Recognises(ByteInput input) => input.Head.Length >= HeaderBytes
        && ReadUInt32LittleEndian(input.Head[20..]) is 16 or 24 && (HasItsCrc(input.Head) || input.HasExtension(".sdriq"));

    public static ISampleSource Open(ByteInput input, RecordingRequest request, InputSet inputs)
    {
        ReadOnlySpan<byte> header = input.Head;
        if (!HasItsCrc(header))
        {
            input.Warn("its SDRangel header fails its checksum, so check the rate and the centre.");
        }

        // Values of 24 bits lie at the bottom of 32.
        int bits = (int)ReadUInt32LittleEndian(header[20..]);
        var type = new SampleType(NumberKind.Signed, bits == 16 ? 16 : 32);
        ulong start = ReadUInt64LittleEndian(header[12..]);
        var facts = new StatedFacts("SDRangel header")
        {
            Type = type,
            RateHz = StatedFacts.Hertz(ReadUInt32LittleEndian(header)),
            CenterHz = StatedFacts.Hertz(ReadUInt64LittleEndian(header[4..])),
            StartUtc = StatedFacts.UnixTime(start < LeastMilliseconds ? start : start / 1e3),
            ClipLevel = type.ClipLevelOf(bits),
        };
        return inputs.Interleaved(input, facts, request, input.From(HeaderBytes));
    }

    private static bool HasItsCrc(ReadOnlySpan<byte> header)
    {
        uint crc = uint.MaxValue;
        for (int bit = 0; bit < 8 * (HeaderBytes - 4); bit++)
        {
            crc = (crc >> 1) ^ (((crc ^ (uint)(header[bit / 8] >> (bit % 8))) & 1) * 0xEDB88320);
        }

        return ~crc == ReadUInt32LittleEndian(header[(HeaderBytes - 4)..]);
    }
}
