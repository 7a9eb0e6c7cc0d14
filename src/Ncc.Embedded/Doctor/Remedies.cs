using Ncc.Embedded.Configuration;
using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Drivers.Converters;

namespace Ncc.Embedded.Doctor;

/// <summary>What a source's fault means on the bench, and what to do about it.</summary>
internal static class Remedies
{
    public static string Explain(FaultCause fault, ConverterSettings? converter, SourceType? source = null) =>
        $"{fault.Name()}: {(converter is null ? source?.Remedy(fault) : OfConverter(fault, converter)) ?? OfAnySource(fault)}";

    private static string? OfConverter(FaultCause fault, ConverterSettings converter) => fault switch
    {
        FaultCause.BusStuck =>
            "nothing answers on MISO. Check the chip's power and ground, and the MISO, SCLK and chip select wires." +
            (converter.Type.Name is not "ad7606" && converter.ConvstLine is not null
                ? " Strap OS0 to OS2 high, and wire SDI to MOSI."
                : ""),
        FaultCause.BadCrc or FaultCause.BadFrame =>
            "bits arrive damaged. Shorten the wires, add a ground wire, lower converter.spi.clockHz, " +
            "and leave converter.spi.mode unset.",
        FaultCause.NoDataReady when converter.DrdyLine is int line =>
            $"DRDY never falls. Check its wire to line {line}, and that CLKIN has a clock or converter.crystal is true.",
        FaultCause.NoDataReady =>
            $"BUSY never falls. Check the chip's power, BUSY's wire to line {string.Join(" and ", converter.BusyLines)}, " +
            $"CONVST's to line {converter.ConvstLine}, and that STBY is high.",
        FaultCause.WrongChip => $"the ID is not that of an {converter.Type.Chip}. Set converter.type to the chip that is fitted.",
        FaultCause.SetupFailed =>
            "a register does not keep what is written. Check the MOSI wire, and lower converter.spi.clockHz.",
        FaultCause.ChipReset => "the chip restarts by itself. Check its supply and its reset wire.",
        FaultCause.ChipsOutOfStep => "the chips do not convert together. Give them one clock and one SYNC wire.",
        FaultCause.LostSamples => "the converter was read too late. Set realTime.priority and realTime.cpu, or lower the rate." +
            (converter.DrdyLine is null ? "" : " Under 4000 frames/s an ADS131 needs a steeper filter in front of it. " +
                "If it never stops, CLKIN may be faster than converter.clockHz."),
        FaultCause.TooSlow => "this board cannot read the converter so fast. Lower the rate, or set realTime.priority.",
        FaultCause.DeviceLost => "the SPI device or the GPIO chip went away. `dmesg` says why.",
        _ => null,
    };

    private static string OfAnySource(FaultCause fault) => fault switch
    {
        FaultCause.Stalled => "the source has stopped answering. Look at `dmesg` or the receiver's log, and power-cycle it.",
        _ => "see docs/troubleshooting.md.",
    };
}
