using Ncc.Embedded.Core.Sensing;

namespace Ncc.Embedded.Drivers.Outputs;

/// <summary>A state as one ASCII letter, which is how the UART and the event socket carry many channels.</summary>
internal static class StateLetters
{
    public const byte Idle = (byte)'I';
    public const byte Occupied = (byte)'O';
    public const byte Fault = (byte)'F';

    public static byte Letter(this ChannelState state) =>
        state == ChannelState.Idle ? Idle : state == ChannelState.Occupied ? Occupied : Fault;

    public static ChannelState StateOf(int letter) =>
        letter == Idle ? ChannelState.Idle : letter == Occupied ? ChannelState.Occupied : ChannelState.Fault;
}
