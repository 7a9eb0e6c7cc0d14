using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Drivers.Buses;
using Ncc.Embedded.Drivers.Converters;
using Ncc.Embedded.Drivers.Converters.Ads131;
using static System.FormattableString;

namespace Ncc.Embedded.Doctor;

/// <summary>Whether the chips answer as what they should be, convert a known level rightly, and keep the rate.</summary>
internal sealed class ConverterChecks(IConverter converter, ConverterSettings settings, IMonotonicClock clock)
{
    private const int StartAttempts = 3;
    private const double TestSignalSeconds = 0.3;
    private const double TestSignalTolerance = 0.1;
    private const double RateTolerance = 0.02;

    // With less time than this to spare, any other work on the board makes frames late.
    private const double ComfortableHeadroom = 1.25;

    public Finding Identify()
    {
        FaultCause fault = FaultCause.Starting;
        for (int attempt = 0; attempt < StartAttempts && fault != FaultCause.None; attempt++)
        {
            fault = converter.Start(FaultCause.Starting);
        }

        string chips = $"{settings.ChipSelects.Count} x {settings.Type.Chip}";
        return fault is not (FaultCause.None or FaultCause.LostSamples)
            ? Finding.Fail("converter", $"{chips}: {Remedies.Explain(fault, settings)}")
            : settings.Type.HasId ? Finding.Ok("converter", $"{chips}: right ID, registers read back")
            : Finding.Ok("converter", $"{chips}: started; this chip has no ID to check");
    }

    /// <summary>The chip's own test level proves the whole digital path, with no radio attached.</summary>
    public Finding ReadTestSignal(Ads131Converter ads131)
    {
        const string Check = "test-signal";
        const double Expected = Ads131Converter.TestSignalLevel;
        ads131.Input = Ads131Input.TestSignal;
        SourceMeasurement measured = Listen(TestSignalSeconds);
        ads131.Input = Ads131Input.Pins;
        if (measured.Frames == 0)
        {
            return Finding.Skip(Check, "No frame came.");
        }

        (int part, ChannelLevel worst) = measured.Levels.Index().MaxBy(level => Math.Abs(level.Item.Offset - Expected));
        int channel = settings.ChannelMap[part];
        double error = Math.Abs((worst.Offset / Expected) - 1);
        return error <= TestSignalTolerance
            ? Finding.Ok(Check, Invariant($"every channel within {100 * error:F1}% of 2/15 of full scale"))
            : Finding.Fail(Check, Invariant($"channel {channel} reads {worst.Offset:F4} of full scale, not {Expected:F4}. ") +
                "Check AVDD, AGND and the reference's capacitor; if they are right, replace the chip.");
    }

    /// <summary>Starts the chips afresh and reads them.</summary>
    public SourceMeasurement Listen(double seconds) =>
        SourceMeasurement.Of(
            new ConverterSource(converter, settings, clock), seconds, () => (double)clock.NowNs / MonotonicClocks.NsPerSecond);

    public IEnumerable<Finding> JudgeTiming(SourceMeasurement measured)
    {
        if (measured.Faults.Contains(FaultCause.TooSlow) || measured.RateHz is not null)
        {
            yield return JudgeRate(measured);
        }

        if (converter.SkewNs > 0 && measured.Frames > 0)
        {
            double frames = converter.SkewNs * settings.RateHz / MonotonicClocks.NsPerSecond;
            yield return Finding.Ok(
                "skew", Invariant($"{converter.SkewNs / 1000} µs from first channel to last, {frames:F2} of a frame"));
        }
    }

    private Finding JudgeRate(SourceMeasurement measured)
    {
        const string Check = "rate";
        double achievedHz = measured.RateHz ?? 0;
        bool isKept =
            Math.Abs((achievedHz / settings.RateHz) - 1) <= RateTolerance && !measured.Faults.Contains(FaultCause.TooSlow);
        string rates = Invariant($"{achievedHz:F1} frames/s of {settings.RateHz} asked");
        if (converter.FastestRateHz is not double fastestHz)
        {
            double clockMHz = settings.ClockHz * achievedHz / settings.RateHz / 1e6;
            return isKept ? Finding.Ok(Check, rates)
                : Finding.Fail(
                    Check, Invariant($"{rates}, as if CLKIN were {clockMHz:F2} MHz. Set converter.clockHz to the real clock."));
        }

        rates += Invariant($"; this board could read {fastestHz:F0}");
        double comfortableHz = fastestHz / ComfortableHeadroom;
        string remedy = settings.RateHz > comfortableHz ? Invariant($"Use a rate of {Math.Floor(comfortableHz)} or less.")
            : "Other work holds the node up: set realTime.priority.";
        return !isKept ? Finding.Fail(Check, $"{rates}. {remedy}")
            : settings.RateHz > comfortableHz ? Finding.Warn(Check, $"{rates}, which leaves little to spare. {remedy}")
            : Finding.Ok(Check, rates);
    }
}
