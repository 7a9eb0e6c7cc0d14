using Ncc.Embedded.Core;

namespace Ncc.Embedded.Drivers.Simulation;

/// <summary>One transmitter and the receiver that hears it. The defaults are BPSK, always on, and an ideal receiver.</summary>
public sealed record SceneSettings
{
    internal const double MaxLevelDb = 200;

    private const int MaxFramesPerSymbol = 4096;

    /// <summary>The number of antennas, 1 to 16.</summary>
    public int Antennas { get; init; } = 4;

    /// <summary>Chooses the noise, the symbols and the phase at each antenna.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>Signal power over noise power at each antenna, across the whole band.</summary>
    public double SnrDb { get; init; }

    /// <summary>The RMS noise in I, and in Q, as a share of full scale.</summary>
    public double NoiseRms { get; init; } = 0.01;

    /// <summary>The silence that starts each cycle of the transmitter. With 0 it is always on.</summary>
    public long OffFrames { get; init; }

    /// <summary>The burst that ends each cycle of the transmitter. With 0 it is never on.</summary>
    public long OnFrames { get; init; } = 1;

    /// <summary>What the transmitter sends.</summary>
    public Modulation Modulation { get; init; }

    /// <summary>The length of a symbol. Above 1, symbols are root-raised-cosine pulses with a roll-off of 0.35.</summary>
    public int FramesPerSymbol { get; init; } = 1;

    /// <summary>The carrier's distance from the centre of the band in cycles per frame, −0.5 to 0.5.</summary>
    public double CarrierOffsetCycles { get; init; }

    /// <summary>The power of each antenna's DC offset over its noise. Null is none.</summary>
    public double? DcOffsetDb { get; init; }

    /// <summary>The gain of I over Q.</summary>
    public double GainImbalanceDb { get; init; }

    /// <summary>How far I and Q are from a right angle.</summary>
    public double PhaseImbalanceDegrees { get; init; }

    /// <summary>The receiver's filter.</summary>
    public NoiseColour NoiseColour { get; init; }

    /// <summary>The share of each antenna's amplitude that leaks into the next, −1 to 1.</summary>
    public double Crosstalk { get; init; }

    /// <summary>The power over the noise of a tone that all antennas pick up from the receiver itself. Null is none.</summary>
    public double? SpurDb { get; init; }

    /// <summary>Band-limited transmitters. If there are any, they take the place of the one above.</summary>
    internal IReadOnlyList<EmitterSettings> Emitters { get; init; } = [];

    /// <summary>Tones of the receiver's own, beside that of <see cref="SpurDb"/>.</summary>
    internal IReadOnlyList<SpurSettings> Spurs { get; init; } = [];

    internal void Validate()
    {
        RequireRange("antennas", Antennas, 1, Limits.MaxAntennas);
        RequireRange("snrDb", SnrDb, -MaxLevelDb, MaxLevelDb);
        RequireRange("noiseRms", NoiseRms, 1e-12, 1e6);
        RequireRange("offFrames", OffFrames, 0, 1e18);
        RequireRange("onFrames", OnFrames, 0, 1e18);
        RequireRange("modulation", (int)Modulation, 0, (int)Modulation.Qpsk);
        RequireRange("framesPerSymbol", FramesPerSymbol, 1, MaxFramesPerSymbol);
        RequireRange("carrierOffsetCycles", CarrierOffsetCycles, -0.5, 0.5);
        RequireRange("dcOffsetDb", DcOffsetDb ?? 0, -MaxLevelDb, MaxLevelDb);
        RequireRange("gainImbalanceDb", GainImbalanceDb, -40, 40);
        RequireRange("phaseImbalanceDegrees", PhaseImbalanceDegrees, -80, 80);
        RequireRange("noiseColour", (int)NoiseColour, 0, (int)NoiseColour.HalfBand);
        RequireRange("crosstalk", Crosstalk, -1, 1);
        RequireRange("spurDb", SpurDb ?? 0, -MaxLevelDb, MaxLevelDb);
        foreach (EmitterSettings emitter in Emitters)
        {
            emitter.Validate();
        }

        foreach (SpurSettings spur in Spurs)
        {
            RequireRange("a spur's offset in cycles per frame", spur.OffsetCycles, -0.5, 0.5);
            RequireRange("a spur's level", spur.LevelDb, -MaxLevelDb, MaxLevelDb);
        }
    }

    internal static void RequireRange(string name, double value, double least, double most)
    {
        if (!(value >= least && value <= most))
        {
            throw new BadInputException(FormattableString.Invariant($"{name}: {value} is out of range. Use {least} to {most}."));
        }
    }
}
