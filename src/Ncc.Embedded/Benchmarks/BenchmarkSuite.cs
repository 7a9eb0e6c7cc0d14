using Ncc.Embedded.Core.Calibrations;
using Ncc.Embedded.Core.Detection;

namespace Ncc.Embedded.Benchmarks;

/// <summary>What <c>bench</c> measures when it is not told what to.</summary>
internal static class BenchmarkSuite
{
    private const long CalibrationFrames = 1 << 24;

    /// <summary>
    /// The default, and each detector that suits the antennas. Unless a calibration is given, each comes behind the longest
    /// filter too.
    /// </summary>
    public static Subject[] For(Subject usual)
    {
        DetectorSettings wanted = usual.Settings;
        Calibration?[] calibrations = wanted.Calibration is null ? [null, Longest(wanted.Antennas)] : [wanted.Calibration];
        return
        [
            .. from calibration in calibrations
               select usual with { Settings = wanted with { Calibration = calibration } },
            .. from calibration in calibrations
               from kind in DetectorType.KindsFor(wanted.Antennas)
               select Subject.DetectorAlone(wanted with
               {
                   Kind = kind,
                   Calibration = calibration,
                   CarrierSpanHz = wanted.RateHz is null ? null : wanted.CarrierSpanHz,
               }),
        ];
    }

    // A filter's time depends on its length alone, so one for white noise serves.
    private static Calibration? Longest(int antennas)
    {
        int channels = 2 * antennas;
        var covariances = new double[(Calibration.MaxOrder + 1) * channels * channels];
        for (int channel = 0; channel < channels; channel++)
        {
            covariances[channel * (channels + 1)] = 1;
        }

        return Calibration.TryCreate(antennas, rateHz: null, CalibrationFrames, new ResidualNoise(IsIdeal: true), covariances);
    }
}
