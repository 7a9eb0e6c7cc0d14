using Ncc.Embedded.Core.Calibrating;
using Ncc.Embedded.Core.Calibrations;
using Ncc.Embedded.Core.Detection;
using Ncc.Embedded.Drivers.Simulation;
using Ncc.Embedded.Lab.FalseAlarms;

namespace Ncc.Embedded.Lab.Heuristics;

/// <summary>A scene in which one of the detectors' heuristics decides the outcome, and the share that must be detected.</summary>
/// <param name="Name">What the comment beside the heuristic calls it, in brackets.</param>
/// <param name="Antennas">The size of the array.</param>
/// <param name="WindowFrames">The length of a window.</param>
/// <param name="Windows">How many to try.</param>
internal sealed record Experiment(string Name, int Antennas, int WindowFrames, int Windows)
{
    public DetectorKind Kind { get; init; } = DetectorKind.Auto;

    public double Pfa { get; init; } = 0.01;

    public double SpanCycles { get; init; } = 0.5;

    public NoiseKind Noise { get; init; } = NoiseKind.White;

    /// <summary>What the receiver does to its noise. A calibration sees this too.</summary>
    public Stimulus? Receiver { get; init; }

    /// <summary>Null where the experiment counts false alarms.</summary>
    public Stimulus? Signal { get; init; }

    /// <summary>The frames to calibrate on first. With 0 there is no calibration.</summary>
    public int CalibrationFrames { get; init; }

    public double Min { get; init; }

    public double Max { get; init; } = 1;

    /// <summary>The share of the windows that are not called idle.</summary>
    public double Measure(int seed)
    {
        var noise = new NoiseStream(Noise, Antennas, seed);
        var random = new RandomSource(seed + (1L << 32));
        Detector detector = Detector.Create(new DetectorSettings
        {
            Kind = Kind,
            Antennas = Antennas,
            WindowFrames = WindowFrames,
            FalseAlarmProbability = Pfa,
            RateHz = 1,
            CarrierSpanHz = SpanCycles,
            Calibration = CalibrationFrames > 0 ? Calibrate(noise, random) : null,
        });
        var window = new TrialWindow(Antennas, WindowFrames, random);
        int detected = 0;
        for (int run = 0; run < Windows; run++)
        {
            noise.Fill(window.Values);
            Receiver?.Invoke(window);
            Signal?.Invoke(window);
            detected += detector.Detect(window.Values).Statistic < detector.Threshold ? 0 : 1;
        }

        return (double)detected / Windows;
    }

    private Calibration Calibrate(NoiseStream noise, RandomSource random)
    {
        var quiet = new TrialWindow(Antennas, CalibrationFrames, random);
        noise.Fill(quiet.Values);
        Receiver?.Invoke(quiet);
        return Calibrator.Fit(new QuietSamples(Name, Antennas, RateHz: null, [quiet.Values])).Calibration;
    }
}
