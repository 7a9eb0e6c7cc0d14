using Ncc.Embedded.Core.Sensing;

namespace Ncc.Embedded.Tests.Support;

internal static class Reports
{
    public static WindowReport Idle { get; } =
        WindowReport.Faulted(FaultCause.None) with
        {
            State = ChannelState.Idle,
            Index = 7,
            Statistic = 0.0123456789,
            Threshold = 0.025,
        };

    public static WindowReport Occupied { get; } = Idle with { State = ChannelState.Occupied, Detected = true, Statistic = 1.5 };

    public static WindowReport BadCrc { get; } = WindowReport.Faulted(FaultCause.BadCrc) with { Index = 9, Threshold = 0.025 };
}
