using Ncc.Embedded.Core.Calibrations;
using Ncc.Embedded.Core.Detection;

namespace Ncc.Embedded.Core.Calibrating;

/// <summary>How often a calibrated detector calls quiet samples occupied.</summary>
internal readonly record struct SelfCheck(int Alarms, int Windows)
{
    // A high rate and a short window, so that even the shortest recording gives some alarms to count.
    public const double Probability = 0.05;
    public const int WindowFrames = 128;

    public double Share => (double)Alarms / Math.Max(1, Windows);

    public static SelfCheck Of(Calibration calibration, QuietSamples samples)
    {
        Detector detector = Detector.Create(new DetectorSettings
        {
            Antennas = samples.Antennas,
            WindowFrames = WindowFrames,
            FalseAlarmProbability = Probability,
            Calibration = calibration,
        });
        (int alarms, int windows) = (0, 0);
        foreach ((ReadOnlyMemory<float> window, bool followsGap) in samples.Windows(WindowFrames))
        {
            if (followsGap)
            {
                detector.Restart();
            }

            alarms += detector.Detect(window.Span).Statistic < detector.Threshold ? 0 : 1;
            windows++;
        }

        return new SelfCheck(alarms, windows);
    }

    /// <summary>
    /// Whether the alarms are too many for a rate of <paramref name="times"/> the nominal one: three Poisson deviations over
    /// the mean, and one more for the skewness of a small count.
    /// </summary>
    public bool Exceeds(double times)
    {
        double expected = times * Probability * Windows;
        return Alarms > expected + (3 * Math.Sqrt(expected)) + 1;
    }
}
