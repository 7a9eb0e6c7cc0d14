using System.IO.Compression;
using Ncc.Embedded.Drivers.Files;

namespace Ncc.Embedded.Recordings.Packing;

/// <summary>The files in a zip archive, such as .sigmf.zip or .npz, unpacked as they are read.</summary>
internal sealed class Zip : Archive
{
    // ZipArchive holds the whole directory, so it is shown no more than the most entries could need.
    private const int MaxDirectoryBytes = 512 * MaxEntries;

    private readonly InputSet _inputs;
    private readonly List<ZipArchiveEntry> _entries = [];

    public Zip(ByteInput input, InputSet inputs)
        : base(input)
    {
        _inputs = inputs;
        var stream = new InputStream(input) { Allowance = input.Length is null ? throw input.RefusePipe() : MaxDirectoryBytes };
        try
        {
            var archive = inputs.Own(new ZipArchive(stream, ZipArchiveMode.Read));
            _entries.AddRange(archive.Entries.Count <= MaxEntries ? archive.Entries : throw TooMany());
        }
        catch (Exception error) when (error is InvalidDataException or IOException or ArgumentException)
        {
            throw stream.Allowance == 0 ? TooMany() : input.Refuse("the zip archive is damaged or cut short. Copy it again.");
        }

        stream.Allowance = long.MaxValue;
        _entries.RemoveAll(entry => !IsFile(entry.FullName));
        Names.AddRange(_entries.Select(entry => entry.FullName));
    }

    public static bool Starts(ReadOnlySpan<byte> head) => head is [0x50, 0x4B, 3, 4, ..];

    public override StoredFile Open(string entry)
    {
        ZipArchiveEntry found = _entries[Names.IndexOf(entry)];
        string name = NameOf(entry);
        if (found.IsEncrypted || found.Length < 0)
        {
            throw Input.Refuse($"its entry {Printable.Quote(entry)} is encrypted or damaged. Unpack it with unzip first.");
        }

        return new StoredFile(name, null, _inputs.Unpack(name, entry, found.Open, canRepeat: true), new Extent(0, found.Length));
    }
}
