using Ncc.Embedded.Core.Backgrounds.Spurs;
using Ncc.Embedded.Core.Calibrating;
using Ncc.Embedded.Core.Calibrations;
using static System.FormattableString;

namespace Ncc.Embedded.Drivers.Calibrations;

/// <summary>What a calibration found, in words.</summary>
internal static class CalibrationReport
{
    public static IEnumerable<string> Lines(CalibrationResult result)
    {
        (Calibration calibration, ReceiverFindings findings, SelfCheck check) = result;
        yield return "antenna  noise dBFS  DC over noise  I/Q gain  I/Q phase  colour";
        for (int index = 0; index < findings.Antennas.Length; index++)
        {
            AntennaFindings antenna = findings.Antennas[index];
            string colour = antenna.BandShare > 0.97 ? "white" : Invariant($"fills {100 * antenna.BandShare:0}% of the band");
            yield return Invariant($"{index,7}  {antenna.NoiseDb,10:0.0}  {antenna.DcDb,10:+0.0;-0.0;0.0} dB  ")
                + Invariant($"{antenna.GainDb,5:+0.00;-0.00;0.00} dB  {antenna.PhaseDegrees,8:+0.0;-0.0;0.0}°  {colour}");
        }

        yield return "crosstalk   " + (findings.Crosstalk is { } pair
            ? Invariant(
                $"most between antennas {pair.First} and {pair.Second}, whose noise correlates by {pair.Correlation:0.000}")
            : "none found");
        yield return "spurs       " + (findings.Spurs.Length > 0
            ? string.Join(", ", findings.Spurs.Select(spur => Describe(spur, calibration.RateHz)))
            : "none found");
        if (result.Loudest is { } loudest)
        {
            yield return Invariant($"loudest     learned from the {100 * loudest.Share:0}% of the frames in which the noise is ")
                + Invariant($"about {loudest.RiseDb:0} dB over its quietest");
        }

        yield return Invariant($"filter      order {calibration.Order}, from {calibration.Frames} frames; ")
            + (calibration.ResidualNoise.IsIdeal
                ? "the noise is Gaussian"
                : "the noise is not steady and Gaussian, which auto allows for");
        yield return Invariant($"self-check  {check.Alarms} of {check.Windows} windows that were not fitted came out occupied: ")
            + Invariant($"{100 * check.Share:0.0}%, for {100 * SelfCheck.Probability:0}% asked");
    }

    private static string Describe(LearnedSpur spur, double? rateHz) => rateHz is double rate
        ? Invariant($"{spur.LevelDb:+0.0;-0.0;0.0} dB at {spur.Cycles * rate:+0.#;-0.#;0} Hz")
        : Invariant($"{spur.LevelDb:+0.0;-0.0;0.0} dB at {spur.Cycles:+0.0000;-0.0000;0} of the rate");
}
