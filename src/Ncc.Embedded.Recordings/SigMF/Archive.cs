using System.Globalization;
using System.Text;
using Ncc.Embedded.Drivers.Files;

namespace Ncc.Embedded.Recordings.SigMF;

/// <summary>
/// The files in a tar archive (ustar, pax or GNU), read in place. System.Formats.Tar would allocate whatever size a
/// damaged extended header claims.
/// </summary>
internal sealed class Archive : IFileStore
{
    private const int BlockBytes = 512;
    private const int MaxEntries = 4096;
    private const int MaxExtendedHeaderBytes = 16 * 1024;

    private readonly ByteInput _input;
    private readonly List<string> _names = [];
    private readonly List<Extent> _extents = [];

    public Archive(ByteInput input)
    {
        _input = input;
        long length = input.Length ?? throw input.RefusePipe();
        Span<byte> header = stackalloc byte[BlockBytes];
        (string? Name, long? Bytes) extended = default;
        long offset = 0;
        for (int count = 0; input.ReadFully(offset, header) == BlockBytes && header.ContainsAnyExcept((byte)0); count++)
        {
            if (count == MaxEntries)
            {
                throw input.Refuse($"the archive has more than {MaxEntries} entries. Unpack it, and name one recording.");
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

    /// <summary>The archive's collection, or else its only recording.</summary>
    public string FindTop()
    {
        List<string> found = _names.FindAll(name => SigMFNames.Has(name, SigMFNames.Collection));
        found = found.Count > 0 ? found : _names.FindAll(name => SigMFNames.Has(name, SigMFNames.Metadata));
        return found switch
        {
            [string only] => only,
            [] => throw _input.Refuse($"the archive holds no {SigMFNames.Metadata} file. Is it SigMF, and whole?"),
            _ => throw _input.Refuse(
                $"the archive holds {found.Count} recordings, {Printable.Quote(found[0])} and others, and no one "
                + "collection of them. Unpack it with `tar xf` and name one, or several with --array."),
        };
    }

    // A collection lies at the top, and its recordings beside it or in folders of their own.
    public string? Find(string referrer, string name)
    {
        string beside = referrer[..(referrer.LastIndexOf('/') + 1)] + name;
        return _names.Contains(beside) ? beside
            : SigMFNames.Has(referrer, SigMFNames.Collection) ? _names.Find(entry => Path.GetFileName(entry) == name)
            : null;
    }

    public StoredFile Open(string entry) =>
        new($"{_input.Name}, entry {Printable.Quote(entry)}", null, _input, _extents[_names.IndexOf(entry)]);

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
                // macOS adds a "._" twin for each file's attributes. A file appended again replaces the earlier one.
                if (_names.IndexOf(name) is int earlier and >= 0)
                {
                    _extents[earlier] = content;
                }
                else if (!Path.GetFileName(name).StartsWith("._", StringComparison.Ordinal))
                {
                    _names.Add(name);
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
        _input.ReadFully(content.Offset, text);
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
        _input.Refuse("an entry's header in the archive is damaged. Copy or pack it again.");
}
