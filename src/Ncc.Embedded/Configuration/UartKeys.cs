using Ncc.Embedded.Drivers.Linux;
using Ncc.Embedded.Drivers.Outputs.Uart;

namespace Ncc.Embedded.Configuration;

internal static class UartKeys
{
    public static readonly Key<string?> Device = Key.Text("uart.device");

    public static readonly Key<int?> Baud = Key.Choice("uart.baud", SerialLine.Baud);

    public static readonly Key<int?> KeepAlive = Key.Milliseconds("uart.keepAliveMs", 10, 60_000);

    public static readonly Key[] All = [Device, Baud, KeepAlive];

    /// <summary>Refuses a line that is too slow to repeat every channel within a keep-alive period.</summary>
    public static void CheckChannels(Settings settings, int channels)
    {
        if (Read(settings) is { } uart
            && ChannelSentences.RoundMs(channels, uart.Baud) is int roundMs && roundMs > uart.KeepAliveMs)
        {
            throw settings.Refuse(Baud, $"{uart.Baud} baud needs {roundMs} ms for these channels, and each is due every "
                + $"{uart.KeepAliveMs} ms. Raise it, or set {KeepAlive.Name} to {roundMs} or more.");
        }
    }

    /// <summary>Null if there is no UART.</summary>
    public static UartSettings? Read(Settings settings)
    {
        if (settings.Get(Device) is not string device)
        {
            return null;
        }

        var defaults = new UartSettings(device);
        return defaults with
        {
            Baud = settings.Get(Baud) ?? defaults.Baud,
            KeepAliveMs = settings.Get(KeepAlive) ?? defaults.KeepAliveMs,
        };
    }
}
