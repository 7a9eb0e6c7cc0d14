using Ncc.Embedded.Core;
using Ncc.Embedded.Recordings;

namespace Ncc.Embedded.Configuration;

internal enum SourceKind
{
    Converter,
    Virtual,
    Kraken,
}

/// <summary>The keys that say what the samples are, whether they are live or recorded.</summary>
internal static class SourceKeys
{
    public static readonly Key<SourceKind?> Source = Key.Choice<SourceKind>("source");

    public static readonly Key<int?> Antennas = Key.Integer("antennas", 1, Limits.MaxAntennas) with
    {
        Option = "--antennas",
        Help = "The number of antennas. Default: from the file or profile, else 1.",
    };

    public static readonly Key<double?> Rate = Key.Number("rate", 1e-3, 1e12) with
    {
        Option = "--rate",
        Help = "Frames per second. Default: from the file or profile.",
    };

    public static readonly Key<string?> Format = Key.Text("format") with
    {
        Option = "--format",
        Help = "A SigMF datatype such as cf32_le, ci16_le or cu8. Default: from the file.",
    };

    public static readonly Key[] All = [Source, Antennas, Rate, Format];

    public static SourceKind Kind(Settings settings) => settings.Get(Source) ?? SourceKind.Converter;

    public static RecordingRequest Recording(Settings settings, IReadOnlyList<string> paths) => new()
    {
        Paths = paths,
        Format = settings.Get(Format),
        Antennas = settings.Get(Antennas),
        RateHz = settings.Get(Rate),
        FormatOrigin = settings.OriginOf(Format),
        AntennasOrigin = settings.OriginOf(Antennas),
        RateOrigin = settings.OriginOf(Rate),
        WindowFrames = SensingKeys.WindowFrames(settings),
    };
}
