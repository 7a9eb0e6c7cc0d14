using Ncc.Embedded.Core;
using Ncc.Embedded.Drivers.Files;

namespace Ncc.Embedded.Recordings.Packing;

/// <summary>The files within one file.</summary>
internal abstract class Archive(ByteInput input) : IFileStore
{
    protected const int MaxEntries = 4096;

    public ByteInput Input => input;

    public List<string> Names { get; } = [];

    public string? Find(string referrer, string name) =>
        referrer[..(referrer.LastIndexOf('/') + 1)] + name is var beside && Names.Contains(beside) ? beside : null;

    public string? FindInAnyFolder(string name) => Names.Find(entry => Path.GetFileName(entry) == name);

    public abstract StoredFile Open(string entry);

    // macOS adds a "._" twin for each file's attributes, and a .DS_Store to each folder.
    protected static bool IsFile(string entry) => Path.GetFileName(entry) is not ("" or ".DS_Store" or ['.', '_', ..]);

    protected string NameOf(string entry) => $"{input.Name}, entry {Printable.Quote(entry)}";

    protected BadInputException TooMany() =>
        input.Refuse($"the archive has more than {MaxEntries} entries. Unpack it, and name one recording.");
}
