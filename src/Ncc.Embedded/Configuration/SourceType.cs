using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Drivers.Buses;
using Ncc.Embedded.Drivers.Virtual;

namespace Ncc.Embedded.Configuration;

/// <summary>Where a source's SPI converters are.</summary>
internal enum ConverterBoard
{
    None,
    Real,
    Virtual,
}

/// <summary>What a source is handed when it is opened.</summary>
internal sealed record SourceContext(IBoard Board, TimeProvider Time, Notices Notices, Action<VirtualBoard>? VirtualBoardMade);

/// <summary>A live source that a profile can name. The commands know of sources only through this table.</summary>
/// <param name="Name">The value of the key <c>source</c>.</param>
/// <param name="Keys">The keys that are its own.</param>
/// <param name="Open">The caller disposes of the source.</param>
internal sealed record SourceType(string Name, Key[] Keys, Func<Settings, SourceContext, ISampleSource> Open)
{
    public static IReadOnlyList<SourceType> All { get; } =
    [
        new("converter", ConverterKeys.All, ConverterKeys.OpenSource) { Converters = ConverterBoard.Real },
        new("virtual", [], ConverterKeys.OpenSource) { Converters = ConverterBoard.Virtual },
        new("kraken", KrakenKeys.All, KrakenKeys.OpenSource) { Remedy = KrakenKeys.Remedy },
        new("soapy", SoapyKeys.All, SoapyKeys.OpenSource)
        {
            Remedy = SoapyKeys.Remedy,
            Selector = SoapyKeys.Device,
            ListDevices = SoapyKeys.Radios,
        },
        new(PipeKeys.SourceName, PipeKeys.All, PipeKeys.OpenSource) { Remedy = PipeKeys.Remedy },
    ];

    /// <summary>The options that the sources' own keys have.</summary>
    public static IEnumerable<Key> Options => All.SelectMany(type => type.Keys).Where(key => key.Option is not null);

    public ConverterBoard Converters { get; init; }

    /// <summary>What <c>doctor</c> advises for a fault, or null where the general advice will do.</summary>
    public Func<FaultCause, string?> Remedy { get; init; } = _ => null;

    /// <summary>A key whose option chooses this source, so that it needs no profile.</summary>
    public Key? Selector { get; init; }

    /// <summary>For <c>doctor</c>: a line for each device that could be used.</summary>
    public Func<Settings, string[]>? ListDevices { get; init; }

    /// <summary>The source that is named, or else the first that has a key set.</summary>
    public static SourceType Of(Settings settings) => settings.Get(SourceKeys.Source) is string name
        ? All.Single(type => type.Name == name)
        : All.FirstOrDefault(type => type.Keys.Any(settings.Has), All[0]);
}
