using Ncc.Embedded.Core.Backgrounds;
using Ncc.Embedded.Core.Detection;

namespace Ncc.Embedded.Lab.FalseAlarms;

/// <summary>Runs the node's default, a detector beside a background, over noise from its first window on.</summary>
internal static class BackgroundAlarms
{
    /// <summary>Measured over nominal false alarms for each probability. A window that cannot be judged counts as one.</summary>
    public static double[] Ratios(FalseAlarmTrial trial, double[] probabilities)
    {
        var noise = new NoiseStream(trial.Noise, trial.Antennas, trial.Seed);
        var settings = new DetectorSettings
        {
            Antennas = trial.Antennas,
            WindowFrames = trial.WindowFrames,
            Calibration = trial.CalibrationFrames > 0 ? noise.Calibrate(trial.CalibrationFrames) : null,
        };
        BackgroundTest[] tests = [.. probabilities.Select(p => new BackgroundTest(settings with { FalseAlarmProbability = p }))];
        var ratios = new double[tests.Length];
        var window = new float[2 * trial.Antennas * trial.WindowFrames];
        for (int run = 0; run < trial.Windows; run++)
        {
            noise.Fill(window);
            for (int at = 0; at < tests.Length; at++)
            {
                Decision decision = tests[at].Test(window, mayLearn: true).Decision;
                ratios[at] += decision.Statistic < decision.Threshold ? 0 : 1 / (trial.Windows * probabilities[at]);
            }
        }

        return ratios;
    }
}
