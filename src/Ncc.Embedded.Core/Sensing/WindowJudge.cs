using Ncc.Embedded.Core.Detection;

namespace Ncc.Embedded.Core.Sensing;

/// <summary>Takes each window through the health check, the detector and the hold-off.</summary>
internal sealed class WindowJudge(IOccupancyTest test, float clipLevel, HoldOff holdOff, ChannelHoldOffs? channels = null)
{
    private readonly HealthCheck _health = new(test.Antennas, test.WindowFrames, clipLevel);
    private bool _isDoubtful;

    public WindowReport Judge(ReadOnlySpan<float> window, bool followsGap) => Conclude(Examine(window, followsGap));

    /// <summary>The window's own decision or fault. It has no state until it is handed to <see cref="Conclude"/>.</summary>
    public WindowReport Examine(ReadOnlySpan<float> window, bool followsGap, bool isOverdriven = false)
    {
        Health health = _health.Check(window, isOverdriven);
        if (health.Fault != FaultCause.None)
        {
            return WindowReport.Faulted(health.Fault);
        }

        if (followsGap)
        {
            test.Restart();
        }

        _isDoubtful = health.Doubt != FaultCause.None;
        (Decision decision, Reason reason) = test.Test(window, mayLearn: !_isDoubtful);
        FaultCause fault = !double.IsFinite(decision.Statistic) ? FaultCause.Undecidable
            : decision.Detected ? FaultCause.None
            : health.Doubt;
        if (fault != FaultCause.None)
        {
            return WindowReport.Faulted(fault) with { Clipped = health.Clipped };
        }

        return new WindowReport
        {
            Detected = decision.Detected,
            Reason = reason,
            Clipped = health.Clipped,
            Statistic = decision.Statistic,
            Threshold = decision.Threshold,
            CarrierOffsetCycles = decision.CarrierOffsetCycles,
        };
    }

    public WindowReport Conclude(in WindowReport report)
    {
        if (report.Fault == FaultCause.None)
        {
            return report with { State = channels?.Decide(test.Channels, _isDoubtful) ?? holdOff.Decide(report.Detected) };
        }

        test.Restart();
        channels?.Fault();
        return report with { State = holdOff.Fault(), Threshold = test.Threshold };
    }
}
