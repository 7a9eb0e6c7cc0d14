using Ncc.Embedded.Configuration;
using Ncc.Embedded.Drivers.Converters;
using Ncc.Embedded.Drivers.Linux;
using Ncc.Embedded.Drivers.Outputs;
using Ncc.Embedded.Node;

namespace Ncc.Embedded.Doctor;

/// <summary>Whether the GPIO chip is there, and each line of the profile exists and is free. It claims none of them.</summary>
internal sealed class GpioChecks(Settings settings, ConverterSettings? converter)
{
    public IEnumerable<Finding> Run(Hardware hardware)
    {
        (string Signal, int Line)[] lines = [.. Lines()];
        GpioDriverKind driver = settings.Get(GpioKeys.Driver) ?? GpioDriverKind.Chardev;
        GpioChip? chip = null;
        return lines.Length == 0
            ? []
            : [Finding.Attempt("gpio", Open), .. chip is null ? [] : lines.Select(line => Judge(chip, line))];

        Finding Open()
        {
            _ = hardware.SignalGpio;
            chip = driver is GpioDriverKind.RaspberryPi or GpioDriverKind.Sysfs
                ? null
                : GpioChip.Find(settings.Get(GpioKeys.Chip));
            return Finding.Ok("gpio", chip?.ToString() ?? $"the {driver} driver, which cannot say whether its lines are free");
        }
    }

    private IEnumerable<(string Signal, int Line)> Lines()
    {
        SignalLines signals = GpioKeys.Signals(settings);
        (string Signal, int? Line)[] named =
        [
            ("drdy", converter?.DrdyLine), ("sync", converter?.SyncLine),
            ("convst", converter?.ConvstLine), ("reset", converter?.ResetLine),
            .. (converter?.BusyLines ?? []).Select(line => ("busy", (int?)line)),
            ("occupied", signals.Occupied?.Number), ("idle", signals.Idle?.Number),
            ("fault", signals.Fault?.Number), ("heartbeat", signals.Heartbeat?.Number),
            .. signals.ChannelsOccupied.Select((line, at) => ($"channel {at + 1} occupied", (int?)line.Number)),
            .. signals.ChannelsIdle.Select((line, at) => ($"channel {at + 1} idle", (int?)line.Number)),
        ];
        return named.Where(entry => entry.Line is not null).Select(entry => (entry.Signal, entry.Line!.Value));
    }

    private Finding Judge(GpioChip chip, (string Signal, int Line) use)
    {
        string? trouble = chip.WhyUnusable(use.Line) ?? (BusOn(chip, use.Line) is string bus
            ? $"GPIO line {use.Line} carries {bus}, which would stop working. Choose another line."
            : null);
        return trouble is null
            ? Finding.Ok("line", $"{use.Signal}: line {use.Line} is free")
            : Finding.Fail("line", $"{use.Signal}: {trouble}");
    }

    // A Raspberry Pi calls these lines free, and takes them from their bus for whoever asks.
    private string? BusOn(GpioChip chip, int line) => line switch
    {
        _ when !GpioChip.RaspberryPiLabels.Split(',').Contains(chip.Label) => null,
        9 or 10 or 11 when converter?.SpiBus == 0 => "SPI0",
        19 or 20 or 21 when converter?.SpiBus == 1 => "SPI1",
        14 when settings.Get(UartKeys.Device) is "/dev/serial0" or "/dev/ttyAMA0" or "/dev/ttyS0" => "the UART",
        _ => null,
    };
}
