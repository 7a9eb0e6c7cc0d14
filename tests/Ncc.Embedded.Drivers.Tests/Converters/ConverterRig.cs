using Ncc.Embedded.Core;
using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Drivers.Converters;
using Ncc.Embedded.Drivers.Virtual;

namespace Ncc.Embedded.Drivers.Tests.Converters;

/// <summary>A real driver on modelled chips, in virtual time.</summary>
internal sealed class ConverterRig : IDisposable
{
    private const int Patience = 1000;

    /// <param name="settings">What the driver is told.</param>
    /// <param name="input">The level on each channel, counted on from chip to chip.</param>
    /// <param name="fitted">What is on the board, where that differs.</param>
    /// <param name="isPolled">The driver gets no edges, as from a stock GPIO driver.</param>
    public ConverterRig(ConverterSettings settings, AnalogInput input, ConverterSettings? fitted = null, bool isPolled = false)
    {
        fitted ??= settings;
        Chips = [.. fitted.ChipSelects.Select((_, chip) => ChipModels.Attach(
            fitted, Board, chip, (channel, timeNs) => input((chip * fitted.Type.ChannelsPerChip) + channel, timeNs)))];
        for (int chip = 0; chip < Chips.Length; chip++)
        {
            Board.Plug(fitted.ChipSelects[chip], Chips[chip]);
        }

        Converter = settings.Type.OpenDriver(settings, isPolled ? new PolledBoard(Board) : Board);
        Source = new ConverterSource(Converter, settings, Board);
    }

    public VirtualBoard Board { get; } = new();

    public ChipModel[] Chips { get; }

    public IConverter Converter { get; }

    public ConverterSource Source { get; }

    /// <summary>Every channel of every chip in use, at the type's own rate, with the lines of all families wired.</summary>
    public static ConverterSettings Settings(string type, int chips = 1) => new()
    {
        Type = ConverterType.Named(type),
        RateHz = ConverterType.Named(type).DefaultRateHz,
        ChipSelects = [.. Enumerable.Range(0, chips)],
        ChannelMap = [.. Enumerable.Range(0, chips * ConverterType.Named(type).ChannelsPerChip)],
        DrdyLine = 17,
        SyncLine = 27,
        ConvstLine = 4,
        ResetLine = 5,
        BusyLines = [.. Enumerable.Range(30, chips)],
    };

    public static void AssertRefused(ConverterSettings settings, string message) =>
        Assert.Contains(message, Assert.Throws<BadInputException>(() => new ConverterRig(settings, (_, _) => 0)).Message);

    /// <summary>Reads until the frames are there or a fault comes. A gap starts them afresh.</summary>
    public FaultCause Read(int frames, out float[] values)
    {
        int parts = 2 * Source.Info.Antennas;
        values = new float[frames * parts];
        for (int filled = 0, reads = 0; filled < frames; reads++)
        {
            Assert.InRange(reads, 0, Patience);
            ReadResult result = Source.Read(values.AsSpan(filled * parts));
            if (result.Kind == ReadKind.Fault)
            {
                return result.Cause;
            }

            filled = result.Kind == ReadKind.Frames ? filled + result.FrameCount : 0;
        }

        return FaultCause.None;
    }

    public float[] ReadHealthy(int frames)
    {
        Assert.Equal(FaultCause.None, Read(frames, out float[] values));
        return values;
    }

    public void Dispose()
    {
        Source.Dispose();
        Board.Dispose();
    }
}
