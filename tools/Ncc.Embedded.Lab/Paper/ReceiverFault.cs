using Ncc.Embedded.Drivers.Simulation;

namespace Ncc.Embedded.Lab.Paper;

/// <summary>A simulated receiver that hears no transmitter. Its gains change after it has been calibrated.</summary>
internal sealed record ReceiverFault(string Name, SceneSettings Scene, double FirstGainDb = 0, double LastGainDb = 0)
{
    public const int Antennas = 4;

    // Noise of power 1, as in the runs that set the baselines' thresholds.
    private static readonly SceneSettings Ideal = new() { Antennas = Antennas, OnFrames = 0, NoiseRms = Math.Sqrt(0.5) };

    public static IReadOnlyList<ReceiverFault> All { get; } =
    [
        new("ideal", Ideal),
        new("all gains up 1 dB", Ideal, 1, 1),
        new("gains from -1 to +1 dB", Ideal, -1, 1),
        new("DC at -10 dB", Ideal with { DcOffsetDb = -10 }),
        new("I/Q off by 0.5 dB and 3°", Ideal with { GainImbalanceDb = 0.5, PhaseImbalanceDegrees = 3 }),
        new("sinc3 filter", Ideal with { NoiseColour = NoiseColour.Sinc3 }),
        new("half-band filter", Ideal with { NoiseColour = NoiseColour.HalfBand }),
        new("crosstalk of 10%", Ideal with { Crosstalk = 0.1 }),
        new("common spur at -10 dB", Ideal with { SpurDb = -10 }),
    ];

    /// <summary>The gain in amplitude, in even steps of dB from the first antenna to the last.</summary>
    public float GainAt(int antenna) =>
        (float)Math.Pow(10, double.Lerp(FirstGainDb, LastGainDb, antenna / (Antennas - 1.0)) / 20);
}
