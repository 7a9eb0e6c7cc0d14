using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Drivers.Encodings;

namespace Ncc.Embedded.Recordings.Formats;

/// <summary>Reads the segments of GNU Radio's file meta sink, each with a header before it or in a .hdr file.</summary>
/// <param name="headers">The input that holds the headers.</param>
/// <param name="data">The one that holds the samples, which is the same unless the headers are detached.</param>
internal sealed class GnuRadioReader(ByteInput headers, ByteInput data)
{
    public const string DetachedExtension = ".hdr";

    // A tag on every packet makes a segment of each. Counting them all would delay the first result.
    private const int MaxSurveyedSegments = 8192;

    public ISampleSource Open(RecordingRequest request, InputSet inputs)
    {
        GnuRadioHeader first = GnuRadioHeader.At(headers, 0)
            ?? throw headers.Refuse("its GNU Radio header is damaged or cut short. Copy it again.");
        StatedFacts facts = ReadFacts(first, request);
        List<Extent>? surveyed = headers.Length is not null && data.Length is not null
            && Segments(first).Take(MaxSurveyedSegments).ToList() is { Count: < MaxSurveyedSegments } all ? all : null;

        // A radio's clock starts at 0 unless it was set, and the time after a gap is not counted from the first frame.
        bool keepsTime = surveyed?.Exists(segment => segment.FollowsGap) == false;
        facts = facts with { StartUtc = keepsTime ? StatedFacts.UnixTime(first.Seconds.Whole + first.Seconds.Fraction) : null };
        (SampleType type, SourceInfo info) = facts.Settle(data, request);
        long? bytes = surveyed?.Sum(segment => segment.Bytes);
        info = info with { TotalFrames = bytes / (2 * info.Antennas * type.Bytes) };
        inputs.Datasets.Add(surveyed is [Extent start, ..] && start.Offset + bytes == data.Length
            ? Dataset.Within(data, start with { Bytes = bytes ?? 0 }, type, info)
            : new Dataset(type, info));
        return new InterleavedSource(data, type, info, surveyed ?? Segments(first));
    }

    private static Extent AfterGap(Extent extent, GnuRadioHeader before, GnuRadioHeader header)
    {
        double seconds = header.Seconds.Whole - before.Seconds.Whole + (header.Seconds.Fraction - before.Seconds.Fraction);
        double lost = Math.Round((seconds * header["rx_rate"]) - (before.DataBytes / header["size"]) ?? 0);

        // The sink does not move its clock on at a tag of another kind, so a time that stands still is no gap.
        return lost is > 1 and < 1L << 48 ? extent with { FollowsGap = true, LostFrames = (long)lost } : extent;
    }

    private StatedFacts ReadFacts(GnuRadioHeader header, RecordingRequest request)
    {
        // The sink calls a 32-bit integer both int and long.
        SampleType? type = header["cplx"] != 1 ? null : header["type"] switch
        {
            0 => new(NumberKind.Signed, 8),
            1 => new(NumberKind.Signed, 16),
            2 or 3 => new(NumberKind.Signed, 32),
            5 => SampleType.Float32,
            6 => new(NumberKind.Float, 64),
            _ => null,
        };
        if (type is null && request.Format is null)
        {
            throw headers.Refuse("by its GNU Radio header its items are not I/Q. If they alternate I and Q, give --format.");
        }

        // An item is a vector with a value for each antenna.
        return new StatedFacts("GNU Radio header")
        {
            Type = type,
            Antennas = header["size"] / (2 * type?.Bytes) is double antennas ? (long)antennas : null,
            RateHz = StatedFacts.Hertz(header["rx_rate"] ?? 0),
            CenterHz = StatedFacts.Hertz(header["rx_freq"] ?? 0),
        };
    }

    private IEnumerable<Extent> Segments(GnuRadioHeader first)
    {
        bool isInline = headers == data;
        (long headerOffset, long dataOffset) = (0, 0);
        for (GnuRadioHeader? header = first, before = null; ; before = header, header = GnuRadioHeader.At(headers, headerOffset))
        {
            if (header is null || !Continues(first, header))
            {
                WarnOfRest(header, isInline ? headerOffset : dataOffset);
                yield break;
            }

            headerOffset += header.Bytes;
            Extent rest = data.From(isInline ? headerOffset : dataOffset);

            // A length is filled in when its segment ends, so the last one of a flowgraph that was killed is 0.
            bool isOpen = header.DataBytes == 0 && !StartsAt(headerOffset);
            Extent extent = isOpen ? rest : rest with { Bytes = Math.Min(rest.Bytes, header.DataBytes) };
            yield return before is null ? extent : AfterGap(extent, before, header);
            if (isOpen || extent.Bytes < header.DataBytes)
            {
                WarnIf(!isOpen, "it is shorter than its GNU Radio header says. It was read to its end.");
                yield break;
            }

            dataOffset += extent.Bytes;
            headerOffset += isInline ? extent.Bytes : 0;
        }
    }

    private static bool Continues(GnuRadioHeader first, GnuRadioHeader header) =>
        Array.TrueForAll(["size", "type", "rx_rate"], key => Equals(first[key], header[key]))
        && (first["rx_freq"] is null || Equals(first["rx_freq"], header["rx_freq"]));

    private bool StartsAt(long offset)
    {
        Span<byte> start = stackalloc byte[16];
        return GnuRadioHeader.Starts(start[..headers.ReadFully(offset, start)]);
    }

    private void WarnOfRest(GnuRadioHeader? header, long offset)
    {
        WarnIf(header is not null, $"its rate, centre or type changes at byte {offset}. Only what comes before was read.");
        WarnIf(
            header is null && offset < data.Length,
            $"it has no sound header for byte {offset}. Only what comes before was read.");
    }

    private void WarnIf(bool holds, string warning)
    {
        if (holds)
        {
            data.Warn(warning);
        }
    }
}
