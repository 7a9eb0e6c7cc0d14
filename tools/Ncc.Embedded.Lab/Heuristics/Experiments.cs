using static Ncc.Embedded.Core.Detection.DetectorKind;
using static Ncc.Embedded.Lab.FalseAlarms.NoiseKind;
using static Ncc.Embedded.Lab.Heuristics.Impairments;
using static Ncc.Embedded.Lab.Heuristics.Transmitters;

namespace Ncc.Embedded.Lab.Heuristics;

/// <summary>
/// One experiment for each heuristic of the detectors, under the class that holds it. Each bound lies between the share with
/// the heuristic and the share without it, so removing one fails its test.
/// </summary>
internal static class Experiments
{
    public static IReadOnlyList<Experiment> All { get; } =
    [
        // AdaptiveDetector
        new("sign-test", 4, 100, 1000) { Noise = SharedImpulses, Max = 0.025 },
        new("kurtosis-chance", 2, 64, 6000) { Signal = Gaussian(-2), Min = 0.865 },
        new("kurtosis-harmless", 2, 8192, 250) { Receiver = MildTails(0.18), Signal = Gaussian(-15), Min = 0.68 },
        new("lone-kurtosis", 1, 256, 1000) { Receiver = Quantise(3, 0.25), Max = 0.05 },
        new("lone-burst-level", 1, 1024, 300) { Noise = Impulses, Receiver = Ringing(0.7), Max = 0.14 },
        new("array-burst-level", 2, 1024, 100) { Receiver = GainStep(6, 0.25), Max = 0.1 },
        new("short-burst-level", 2, 256, 2000) { Receiver = GainStep(8, 0.25), Max = 0.025 },
        new("third-burst-level", 2, 38, 100) { Signal = IncoherentBurst(30, burstFrames: 6), Min = 0.9 },
        new("burst-margin", 4, 100, 1000) { Noise = Narrow, Receiver = GainStep(6, 0.25), Max = 0.05 },
        new("burst-frames", 2, 64, 200) { Pfa = 1e-3, Signal = Carrier(20, burstFrames: 21), Min = 0.9 },
        new("gain-step", 4, 100, 1000) { Receiver = GainStep(6, 0.25), Max = 0.03 },
        new("sharp-burst", 1, 256, 100) { Pfa = 1e-3, Signal = Bpsk(20, burstFrames: 4), Min = 0.95 },

        // Envelope
        new("three-frame-impulse", 1, 256, 200) { Receiver = GainStep(25, 3.0 / 256), Max = 0.1 },
        new("ringing-array", 2, 1024, 100) { Receiver = Impulse(35) + Ringing(0.4), Max = 0.1 },
        new("ringing-lone", 1, 1024, 100) { Receiver = Impulse(35) + Ringing(0.6), Max = 0.1 },
        new("five-frame-burst", 4, 256, 300) { Signal = Gaussian(25, burstFrames: 5), Min = 0.9 },

        // Autocorrelation
        new("echo", 4, 100, 1000) { Noise = FalseAlarms.NoiseKind.Echo, Max = 0.025 },
        new("weak-carrier", 2, 256, 100) { Pfa = 1e-3, Signal = Carrier(-5), Min = 0.8 },
        new("narrow-noise", 4, 256, 500) { Noise = VeryNarrow, Max = 0.05 },
        new("swinging-lags", 2, 32, 60000) { Pfa = 1e-3, Noise = HalfBand, Max = 0.0014 },
        new("mean-removal", 4, 100, 2000) { Noise = Narrow, Max = 0.016 },
        new("factor-floor", 2, 4096, 150) { Kind = Search, Noise = VeryNarrow, Receiver = Stagger(0.1), Max = 0.05 },
        new("factor-error", 1, 64, 3000) { Noise = Narrow, Max = 0.016 },
        new("separate-spurs", 4, 256, 2000) { Receiver = Spurs(0), Max = 0.015 },

        // PairSum
        new("spur-weights", 2, 256, 8000) { Pfa = 1e-3, Receiver = Spurs(3), Max = 0.002 },
        new("disjoint-bands", 2, 64, 1000) { Kind = Search, Noise = OffCentre, Receiver = Stagger(0.5), Max = 0.02 },
        new("unequal-weights", 2, 64, 3000) { Pfa = 0.05, Noise = OffCentre, Receiver = Stagger(0.5), Min = 0.025 },
        new("short-carrier", 2, 16, 2000) { Pfa = 1e-3, Signal = Carrier(8), Min = 0.63 },
        new("narrow-signal", 2, 256, 500) { Pfa = 1e-6, Signal = Gaussian(10, pole: 0.97), Min = 0.86 },
        new("short-calibration", 4, 2048, 200) { Kind = Robust, CalibrationFrames = 5120, Max = 0.07 },

        // LineSearch
        new("lone-narrow-signal", 1, 256, 100) { Pfa = 1e-3, Signal = Gaussian(15, pole: 0.98), Min = 0.9 },
        new("keyed-carrier", 1, 64, 300) { Pfa = 1e-3, Signal = Fsk(15, symbolFrames: 32, deviation: 0.05), Min = 0.7 },
        new("keyed-short", 1, 64, 1000) { Noise = Narrow, Max = 0.025 },
        new("keyed-long", 1, 4096, 50) { Noise = Narrow, Max = 0.1 },
        new("one-bit", 1, 256, 1000) { Receiver = Ringing(0.6) + OneBit(), Max = 0.025 },
        new("short-line", 1, 16, 3000) { Pfa = 1e-3, Signal = Bpsk(8), Min = 0.55 },
        new("array-spurs", 2, 256, 200) { Kind = Search, Receiver = Spurs(0), Max = 0.1 },
        new("residual-lags", 1, 1024, 600)
        {
            Pfa = 0.05,
            SpanCycles = 0.003,
            Receiver = Impairments.Echo(40, 0.8),
            CalibrationFrames = 100_000,
            Max = 0.08,
        },

        // ReceiverAllowance
        new("imbalance", 1, 1024, 200) { Receiver = Imbalance(1.5), Max = 0.05 },
        new("asymmetry", 1, 4096, 50) { Receiver = Quantise(2, 0.25), Max = 0.2 },
        new("centred-bpsk", 1, 64, 300) { Signal = Bpsk(0, offset: 0), Min = 0.35 },
        new("centred-bpsk-array", 4, 100, 600) { Kind = Search, Signal = Bpsk(-8, offset: 0), Min = 0.76 },
        new("short-narrow-signal", 1, 32, 200) { Pfa = 1e-3, Signal = Ook(15, symbolFrames: 16), Min = 0.55 },
        new("short-filtered-noise", 1, 16, 1000) { Noise = HalfBand, Max = 0.025 },
        new("calibration-error", 1, 16384, 40) { SpanCycles = 0, CalibrationFrames = 2048, Max = 0.1 },
        new("calibrated-narrow-signal", 1, 1024, 100) { CalibrationFrames = 20_000, Signal = Gaussian(3, pole: 0.9), Min = 0.9 },
    ];
}
