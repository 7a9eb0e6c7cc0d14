namespace Ncc.Embedded.Drivers.Kraken;

/// <summary>Where a KrakenSDR's I/Q server is, and what to expect of it.</summary>
internal sealed record KrakenSettings
{
    public required string Host { get; init; }

    public int Port { get; init; } = 5000;

    public int Antennas { get; init; } = 5;

    /// <summary>Null takes the rate from the block that arrives at start-up, if one does.</summary>
    public double? RateHz { get; init; }

    /// <summary>Null takes it from the same block. It labels the samples and tunes nothing.</summary>
    public double? CenterHz { get; init; }

    /// <summary>Sizes the one buffer. Heimdall calls it cpi_size.</summary>
    public int MaxBlockFrames { get; init; } = 1 << 20;

    /// <summary>How long the server may be silent before the connection is made anew.</summary>
    public int TimeoutMs { get; init; } = 5000;

    /// <summary>How long after its own duration a block may still be judged.</summary>
    public int MaxAgeMs { get; init; } = 1000;

    /// <summary>How long a stop waits for the block that was asked for. The whole shutdown has four seconds.</summary>
    public int FinishMs { get; init; } = 2000;

    public string Address => Host.Contains(':') ? $"[{Host}]:{Port}" : $"{Host}:{Port}";
}
