using Ncc.Embedded.Configuration;
using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Drivers.Linux;
using Ncc.Embedded.Drivers.Outputs;
using Ncc.Embedded.Drivers.Outputs.Uart;
using Ncc.Embedded.Outputs.Events;
using Ncc.Embedded.Outputs.Metrics;

namespace Ncc.Embedded.Node;

/// <summary>The outputs whose last word outlives the node.</summary>
internal static class StateOutputs
{
    /// <summary>Refuses outputs that do not suit the channels. The stop hook must always say fault, so it does not.</summary>
    public static void CheckChannels(Settings settings, int channels)
    {
        GpioKeys.CheckChannels(settings, channels);
        UartKeys.CheckChannels(settings, channels);
    }

    /// <summary>A way to open each, the most urgent first. It gives null if the settings do not ask for that output.</summary>
    public static Func<IOutput?>[] Openers(Settings settings, Hardware hardware, RunContext run) =>
    [
        () => GpioKeys.Signals(settings) is { IsEmpty: false } signals ? new GpioOutput(hardware.SignalGpio, signals, run) : null,
        () => UartKeys.Read(settings) is { } uart ? new UartOutput(SerialLine.Open(uart.Device, uart.Baud), uart, run) : null,
        () => WatchKeys.Events(settings) is { } events ? new EventOutput(events, run) : null,
        () => WatchKeys.Metrics(settings) is { } metrics ? new MetricsOutput(metrics, run) : null,
    ];
}
