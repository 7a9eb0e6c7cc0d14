using Ncc.Embedded.Core;
using Ncc.Embedded.Core.Calibrating;
using Ncc.Embedded.Core.Calibrations;
using Ncc.Embedded.Core.Detection;
using Ncc.Embedded.Drivers.Simulation;
using Ncc.Embedded.Lab.Baselines;
using Ncc.Embedded.Lab.MonteCarlo;

namespace Ncc.Embedded.Lab.Paper;

/// <summary>False alarms behind each receiver fault, with every threshold as it would be set for an ideal receiver.</summary>
internal static class FaultSweep
{
    private const int CalibrationWindows = 100;
    private const int SeedStream = 2;

    public static PaperScene IdealScene { get; } =
        new(ReceiverFault.Antennas, new DetectorSettings().WindowFrames, [0]) { NoiseSpreadDb = 0 };

    /// <summary>These windows are long, and a few show a fault, so a large job gives them a tenth of its runs.</summary>
    public static int WindowsFor(int runs) => Math.Max(runs / 10, Math.Min(runs, 1000));

    /// <summary>A tally for each of <see cref="ReceiverFault.All"/>.</summary>
    public static Tally[] Measure(Batches batches, int seed, int windows)
    {
        var simulator = new Simulator(IdealScene, seed, batches) { ThresholdRuns = Simulator.ThresholdRunsFor(windows) };
        double[][] baselineThresholds = simulator.Thresholds([]);
        var tallies = new Tally[ReceiverFault.All.Count];
        // A batch is one receiver, because its calibration fits one unbroken stream.
        batches.Run(
            "Receiver faults",
            tallies.Length * windows,
            windows,
            () => new Observation(IdealScene.Antennas, IdealScene.WindowFrames),
            (batch, observation) => tallies[batch.Index] = MeasureReceiver(batch, seed, observation, baselineThresholds));
        return tallies;
    }

    private static Tally MeasureReceiver(Batch batch, int seed, Observation observation, double[][] baselineThresholds)
    {
        ReceiverFault fault = ReceiverFault.All[batch.Index];
        var scene = new Scene(fault.Scene with { Seed = (int)batch.Seed(seed, SeedStream) });
        NamedDetector[] named = [.. NamedDetector.Shipped(IdealScene), .. Calibrate(scene)];
        var tally = new Tally(named, [.. named.Select(detector => detector.Thresholds()), .. baselineThresholds]);
        var scorer = new Scorer(scene.Antennas, named);
        foreach (int _ in batch.Runs())
        {
            scene.Fill(observation.Window);
            ApplyGains(fault, observation);
            tally.Count(scorer.Score(observation));
        }

        return tally;
    }

    // Empty if the node refuses to calibrate on this noise, which the figure then shows.
    private static NamedDetector[] Calibrate(Scene scene)
    {
        float[] quiet = new float[2 * scene.Antennas * CalibrationWindows * IdealScene.WindowFrames];
        scene.Fill(quiet);
        try
        {
            Calibration fitted = Calibrator.Fit(new QuietSamples("noise", scene.Antennas, RateHz: null, [quiet])).Calibration;
            DetectorSettings auto = NamedDetector.Of(DetectorKind.Auto, IdealScene).Settings;
            return [new("auto-calibrated", auto with { Calibration = fitted })];
        }
        catch (BadInputException)
        {
            return [];
        }
    }

    private static void ApplyGains(ReceiverFault fault, Observation observation)
    {
        float[] window = observation.Window;
        for (int antenna = 0; antenna < ReceiverFault.Antennas; antenna++)
        {
            float gain = fault.GainAt(antenna);
            observation.NoisePowers[antenna] = gain * gain;
            for (int at = 2 * antenna; at < window.Length; at += 2 * ReceiverFault.Antennas)
            {
                window[at] *= gain;
                window[at + 1] *= gain;
            }
        }
    }
}
