namespace Ncc.Embedded.Recordings.Packing;

/// <summary>A file's bytes within an input. <paramref name="Path"/> is null unless it is a file of its own.</summary>
internal readonly record struct StoredFile(string Name, string? Path, ByteInput Input, Extent Extent);

/// <summary>Where the files of recordings lie: a folder or an archive.</summary>
internal interface IFileStore
{
    /// <summary>The entry for a bare file name that <paramref name="referrer"/> gives; null if there is none.</summary>
    string? Find(string referrer, string name);

    /// <summary>The same for a collection, whose recordings an archive may keep in folders of their own.</summary>
    string? FindInAnyFolder(string name) => null;

    /// <summary>Opens an entry: one that the user named, or one that <see cref="Find"/> gave.</summary>
    StoredFile Open(string entry);
}
