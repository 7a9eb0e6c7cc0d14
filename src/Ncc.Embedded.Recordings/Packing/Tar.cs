using System.Globalization;
using System.Text;

namespace Ncc.Embedded.Recordings.Packing;

/// <summary>
/// The files in a tar archive (ustar, pax or GNU), read in place. System.Formats.Tar would allocate whatever size a
/// damaged extended header claims.
/// </summary>
internal sealed class Tar : Archive
{
    private const int BlockBytes = 512;
    private const int MaxExtendedHeaderBytes = 16 * 1024;

    private readonly List<Extent> _extents = [];

    /// <summary>One that is compressed is unpacked once to list it, and then again as far as each entry that is read.</summary>
    public Tar(ByteInput input)
        : base(input)
    {
        long length = input.Length ?? (input.CanRepeat ? Extent.ToTheEnd / 4 : throw input.RefusePipe());
        Span<byte> header = stackalloc byte[BlockBytes];
        (string? Name, long? Bytes) extended = default;
        long offset = 0;
        for (int count = 0; input.ReadFully(offset, header) == BlockBytes && header.ContainsAnyExcept((byte)0); count++)
        {
            if (count == MaxEntries)
            {
                throw TooMany();
            }

            long bytes = extended.Bytes ?? SizeIn(header);
            var content = new Extent(offset + BlockBytes, Math.Min(bytes, length - offset - BlockBytes));
            if (content.Bytes < bytes)
            {
                input.Warn("the archive is cut short. What it holds was read.");
            }

            extended = Take(header, content, extended);
            offset = content.Offset + ((content.Bytes + BlockBytes - 1) / BlockBytes * BlockBytes);
        }
    }

    public static bool Starts(ReadOnlySpan<byte> head) => head.Length >= BlockBytes && head[257..].StartsWith("ustar"u8);

    public override StoredFile Open(string entry) => new(NameOf(entry), null, Input.Again(), _extents[Names.IndexOf(entry)]);

    /// <summary>Notes a file, or returns what an extended header says of the next entry.</summary>
    private (string? Name, long? Bytes) Take(ReadOnlySpan<byte> header, Extent content, (string? Name, long? Bytes) extended)
    {
        switch ((char)header[156])
        {
            case 'x':
                return ReadPax(ReadExtended(content));
            case 'L':
                return (TextIn(ReadExtended(content)), null);
            case '0' or '\0' or '7':
                string prefix = header[257..].StartsWith("ustar\0"u8) ? TextIn(header[345..500]) : "";
                string name = extended.Name ?? (prefix.Length > 0 ? $"{prefix}/" : "") + TextIn(header[..100]);
                // A file appended again replaces the earlier one.
                if (Names.IndexOf(name) is int earlier and >= 0)
                {
                    _extents[earlier] = content;
                }
                else if (IsFile(name))
                {
                    Names.Add(name);
                    _extents.Add(content);
                }

                return default;
            default:
                return default;
        }
    }

    private byte[] ReadExtended(Extent content)
    {
        var text = new byte[content.Bytes <= MaxExtendedHeaderBytes ? content.Bytes : throw Damaged()];
        Input.ReadFully(content.Offset, text);
        return text;
    }

    // Each record is "length key=value\n".
    private static (string? Name, long? Bytes) ReadPax(ReadOnlySpan<byte> records)
    {
        (string? Name, long? Bytes) found = default;
        while (records.IndexOf((byte)' ') is int space and > 0
            && int.TryParse(records[..space], NumberStyles.None, CultureInfo.InvariantCulture, out int length)
            && length > space + 1 && length <= records.Length)
        {
            ReadOnlySpan<byte> record = records[(space + 1)..(length - 1)];
            if (record.StartsWith("path="u8))
            {
                found.Name = TextIn(record[5..]);
            }
            else if (record.StartsWith("size="u8)
                && long.TryParse(record[5..], NumberStyles.None, CultureInfo.InvariantCulture, out long bytes))
            {
                found.Bytes = bytes;
            }

            records = records[length..];
        }

        return found;
    }

    // Octal digits, or base 256 from 8 GiB on, which GNU tar marks with the top bit.
    private long SizeIn(ReadOnlySpan<byte> header)
    {
        ReadOnlySpan<byte> field = header[124..136];
        if (field is [0x80, 0, 0, 0, 0, ..])
        {
            return System.Buffers.Binary.BinaryPrimitives.ReadInt64BigEndian(field[4..]);
        }

        long size = 0;
        foreach (byte digit in field.Trim(" \0"u8))
        {
            size = digit is >= (byte)'0' and <= (byte)'7' ? (8 * size) + digit - '0' : throw Damaged();
        }

        return size;
    }

    private static string TextIn(ReadOnlySpan<byte> field) =>
        Encoding.UTF8.GetString(field.IndexOf((byte)0) is int end and >= 0 ? field[..end] : field);

    private Core.BadInputException Damaged() =>
        Input.Refuse("an entry's header in the archive is damaged. Copy or pack it again.");
}
