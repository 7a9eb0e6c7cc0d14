using System.IO.Compression;

namespace Ncc.Embedded.Recordings.Packing;

/// <summary>Unpacks a gzip file as it is read.</summary>
internal static class Gzip
{
    public const string Extension = ".gz";

    // Without this, a download that was cut short would end as if it were whole.
    static Gzip() => AppContext.SetSwitch("System.IO.Compression.UseStrictValidation", true);

    /// <summary>The signature, the flags that real files have, and the three hints of effort that writers give.</summary>
    public static bool Starts(ReadOnlySpan<byte> head) => head is [0x1F, 0x8B, 8, < 32, _, _, _, _, 0 or 2 or 4, ..];

    public static string Without(string path) =>
        path.EndsWith(Extension, StringComparison.OrdinalIgnoreCase) ? path[..^Extension.Length] : path;

    public static ByteInput Unpack(ByteInput packed, InputSet inputs) => inputs.Unpack(
        packed.Name,
        Without(packed.FileName),
        () => new GZipStream(new InputStream(packed), CompressionMode.Decompress),
        canRepeat: packed.Length is not null);
}
