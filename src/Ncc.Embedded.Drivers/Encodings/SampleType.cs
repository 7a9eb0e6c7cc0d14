using Ncc.Embedded.Core;
using Ncc.Embedded.Drivers.Files;

namespace Ncc.Embedded.Drivers.Encodings;

internal enum NumberKind
{
    Float,
    Signed,
    Unsigned,
}

/// <summary>How one I or Q value is stored.</summary>
internal sealed record SampleType(NumberKind Kind, int Bits, bool BigEndian = false)
{
    public const string Choices = "cu8, ci8, or one of ci16, cu16, ci32, cu32, cf32, cf64 with _le or _be";

    public static SampleType Float32 { get; } = new(NumberKind.Float, 32);

    /// <summary>The stored value that stands for zero. An RTL-SDR's bytes lie evenly about 127.5, not 128.</summary>
    public double Zero { get; init; } = Kind != NumberKind.Unsigned ? 0 : Bits == 8 ? 127.5 : 1L << (Bits - 1);

    /// <summary>The low bits of each value that carry nothing, as in a WAV file with 24 valid bits in 32.</summary>
    public int PaddingBits { get; init; }

    public int Bytes => Bits / 8;

    /// <summary>The factor that brings integers to ±1.</summary>
    public float Scale => Kind == NumberKind.Float ? 1 : 1f / (1L << (Bits - 1));

    /// <summary>The highest value, after scaling.</summary>
    public float ClipLevel => Kind switch
    {
        NumberKind.Float => float.PositiveInfinity,
        NumberKind.Signed => ((1L << (Bits - 1)) - (1L << PaddingBits)) * Scale,
        _ => (float)((1L << Bits) - (1L << PaddingBits) - Zero) * Scale,
    };

    /// <summary>The SigMF datatype.</summary>
    public string Name => $"c{"fiu"[(int)Kind]}{Bits}{(Bits == 8 ? "" : BigEndian ? "_be" : "_le")}";

    /// <summary>The highest value of a converter whose fewer bits lie at the bottom. Null if it has no fewer.</summary>
    public float? ClipLevelOf(int bits) =>
        Kind == NumberKind.Signed && bits >= 8 && bits < Bits ? ((1L << (bits - 1)) - 1) * Scale : null;

    /// <summary>
    /// Reads a complex SigMF datatype. Also takes rtl_433's <c>cs</c> for <c>ci</c>, and no byte order for little-endian.
    /// </summary>
    public static SampleType? Parse(string name)
    {
        name = name.Trim().ToLowerInvariant();
        bool bigEndian = name.EndsWith("_be", StringComparison.Ordinal);
        return (bigEndian || name.EndsWith("_le", StringComparison.Ordinal) ? name[..^3] : name) switch
        {
            "cu8" => new(NumberKind.Unsigned, 8),
            "ci8" or "cs8" => new(NumberKind.Signed, 8),
            "cu16" => new(NumberKind.Unsigned, 16, bigEndian),
            "ci16" or "cs16" => new(NumberKind.Signed, 16, bigEndian),
            "cu32" => new(NumberKind.Unsigned, 32, bigEndian),
            "ci32" or "cs32" => new(NumberKind.Signed, 32, bigEndian),
            "cf32" => new(NumberKind.Float, 32, bigEndian),
            "cf64" => new(NumberKind.Float, 64, bigEndian),
            _ => null,
        };
    }

    public static SampleType ParseOption(string format) =>
        Parse(TypeAliases.Resolve(format)) ?? throw new BadInputException(
            $"--format: {Printable.Quote(format)} {TypeAliases.Ambiguity(format) ?? "is not a complex sample type"}. "
            + $"Use {Choices}.");

    public static bool IsRealDatatype(string name) =>
        name.Trim() is ['r' or 'R', .. string rest] && Parse($"c{rest}") is not null;
}
