using System.Text;
using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Drivers.Encodings;
using Ncc.Embedded.Drivers.Files;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Ncc.Embedded.Recordings.Formats;

/// <summary>Reads MIDAS BLUE files that hold one complex series.</summary>
internal static class BlueReader
{
    //  0      4              8            12         32           40          48     52       264
    //  | BLUE | header order | data order | detached | data start | data size | type | format | seconds a sample
    private const int HeaderBytes = 512;
    private const double MaxBytes = 1L << 53;

    public static bool Recognises(ByteInput input) => input.Head.StartsWith("BLUEEEEI"u8) || input.Head.StartsWith("BLUEIEEE"u8);

    public static ISampleSource Open(ByteInput input, RecordingRequest request, InputSet inputs)
    {
        var header = new byte[HeaderBytes];
        if (input.ReadFully(0, header) < HeaderBytes)
        {
            throw input.Refuse("it ends inside its MIDAS BLUE header. Copy it again.");
        }

        bool isBig = header[4] == 'I';
        int Whole(int at) => isBig ? ReadInt32BigEndian(header.AsSpan(at)) : ReadInt32LittleEndian(header.AsSpan(at));
        double Real(int at) => isBig ? ReadDoubleBigEndian(header.AsSpan(at)) : ReadDoubleLittleEndian(header.AsSpan(at));
        if (Whole(12) != 0 || Whole(48) / 1000 != 1)
        {
            throw input.Refuse(Whole(12) != 0
                ? "it is a MIDAS BLUE header whose samples are detached. Name their file, and give --format and --rate."
                : $"it is a MIDAS BLUE file of type {Whole(48)}. Save the samples as type 1000, which is one series.");
        }

        if (Real(32) is not (>= HeaderBytes and < MaxBytes) || Real(32) > input.Length || Real(40) is not (>= 0 and < MaxBytes))
        {
            throw input.Refuse("its MIDAS BLUE header puts the samples outside the file. Copy it again.");
        }

        // The interval is stored, so a round rate comes back with an error in its last bit.
        var facts = new StatedFacts("MIDAS BLUE header")
        {
            Type = TypeOf(input, Encoding.Latin1.GetString(header, 52, 2), isBig: header[8] == 'I'),
            RateHz = StatedFacts.Hertz(Math.Round(1 / Real(264), 6)),
        };
        Extent rest = input.From((long)Real(32));
        if (Real(40) > rest.Bytes)
        {
            input.Warn("it is shorter than its header says. It was read to its end.");
        }

        return inputs.Interleaved(input, facts, request, rest with { Bytes = Math.Min(rest.Bytes, (long)Real(40)) });
    }

    private static SampleType TypeOf(ByteInput input, string format, bool isBig) => format switch
    {
        "CB" => new(NumberKind.Signed, 8),
        "CI" => new(NumberKind.Signed, 16, isBig),
        "CL" => new(NumberKind.Signed, 32, isBig),
        "CF" => new(NumberKind.Float, 32, isBig),
        "CD" => new(NumberKind.Float, 64, isBig),
        _ => throw input.Refuse(
            $"it is a MIDAS BLUE file of format {Printable.Quote(format)}. Save it as I/Q: CB, CI, CL, CF or CD."),
    };
}
