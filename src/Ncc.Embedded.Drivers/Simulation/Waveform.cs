namespace Ncc.Embedded.Drivers.Simulation;

/// <summary>What an emitter sends. B is its bandwidth.</summary>
internal enum Waveform
{
    /// <summary>A pure tone, which has no bandwidth.</summary>
    Carrier,

    /// <summary>Root-raised-cosine pulses at 2B/3 symbols a second: fully noncircular.</summary>
    Bpsk,

    /// <summary>The same pulses with four phases: circular.</summary>
    Qpsk,

    /// <summary>Random audio with a peak deviation of 0.38 B.</summary>
    Fm,

    /// <summary>Two tones at ±0.27 B with a continuous phase, at B/5 symbols a second.</summary>
    Fsk,

    /// <summary>57 QPSK subcarriers, B/64 apart, with a cyclic prefix of a quarter. It looks like noise.</summary>
    Ofdm,

    /// <summary>An upward sweep that repeats every 128/B seconds, as LoRa's preamble does.</summary>
    Chirp,
}
