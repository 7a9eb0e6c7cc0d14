using System.Device.Spi;
using Ncc.Embedded.Drivers.Buses;
using Ncc.Embedded.Drivers.Converters.Ad7606;
using Ncc.Embedded.Drivers.Converters.Ads131;
using Ncc.Embedded.Drivers.Converters.Mcp3x08;

namespace Ncc.Embedded.Drivers.Converters;

/// <summary>A chip that the node can read: its facts and its driver.</summary>
internal sealed record ConverterType(
    string Name,
    int ChannelsPerChip,
    int Bits,
    double DefaultRateHz,
    SpiMode DefaultSpiMode,
    int DefaultSpiClockHz,
    int FastestSpiClockHz,
    Func<ConverterSettings, IBoard, IConverter> OpenDriver)
{
    public static IReadOnlyList<ConverterType> All { get; } =
    [
        new("ads131m08", 8, 24, 4000, SpiMode.Mode1, 8_000_000, 25_000_000, Ads131Converter.Open) { HasId = true },
        new("ads131m04", 4, 24, 4000, SpiMode.Mode1, 8_000_000, 25_000_000, Ads131Converter.Open) { HasId = true },
        new("ad7606", 8, 16, 4000, SpiMode.Mode2, 8_000_000, 23_500_000, Ad7606Converter.Open),
        new("ad7606b", 8, 16, 4000, SpiMode.Mode2, 8_000_000, 60_000_000, Ad7606Converter.Open) { HasId = true },
        new("ad7606c-16", 8, 16, 4000, SpiMode.Mode2, 8_000_000, 60_000_000, Ad7606Converter.Open) { HasId = true },
        new("ad7606c-18", 8, 18, 4000, SpiMode.Mode2, 8_000_000, 60_000_000, Ad7606Converter.Open) { HasId = true },
        new("mcp3008", 8, 10, 800, SpiMode.Mode0, 1_350_000, 3_600_000, Mcp3x08Converter.Open),
        new("mcp3208", 8, 12, 800, SpiMode.Mode0, 1_000_000, 2_000_000, Mcp3x08Converter.Open),
    ];

    /// <summary>The driver reads an ID and its registers back, so a start proves that this chip is there.</summary>
    public bool HasId { get; init; }

    /// <summary>The name as it is printed on the chip.</summary>
    public string Chip => Name.ToUpperInvariant();

    public static ConverterType Named(string name) => All.Single(type => type.Name == name);

    /// <summary>Opens the bus of every chip.</summary>
    public SpiLink[] OpenLinks(ConverterSettings settings, IBoard board) =>
    [
        .. settings.ChipSelects.Select(chipSelect => new SpiLink(board.OpenSpi(new(settings.SpiBus, chipSelect)
        {
            Mode = (SpiMode?)settings.SpiMode ?? DefaultSpiMode,
            ClockFrequency = settings.SpiClockOrDefaultHz,
        }))),
    ];
}
