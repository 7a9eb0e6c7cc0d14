using Ncc.Embedded.Core;
using Ncc.Embedded.Drivers.Kraken;

namespace Ncc.Embedded.Configuration;

/// <summary>The keys that say where a KrakenSDR's I/Q server is.</summary>
internal static class KrakenKeys
{
    public static readonly Key<string?> Host = new(
        "kraken.host",
        "a host name or IP address, with no port",
        text => text.All(letter => char.IsAsciiLetterOrDigit(letter) || ".-_:%".Contains(letter)) && text.Count(':') != 1
            ? text
            : null);

    public static readonly Key<int?> Port = Key.Integer("kraken.port", 1, ushort.MaxValue);
    public static readonly Key<int?> MaxBlockFrames =
        Key.Integer("kraken.maxBlockFrames", Limits.MinWindowFrames, KrakenHeader.MaxBlockFrames);
    public static readonly Key<int?> Timeout = Key.Milliseconds("kraken.timeoutMs", 500, 600_000);

    public static readonly Key[] All = [Host, Port, MaxBlockFrames, Timeout];

    public static KrakenSettings Read(Settings settings)
    {
        var defaults =
            new KrakenSettings { Host = settings.Get(Host) ?? throw settings.Refuse(Host, $"missing. Use {Host.Allowed}.") };
        return defaults with
        {
            Port = settings.Get(Port) ?? defaults.Port,
            Antennas = settings.Get(SourceKeys.Antennas) ?? defaults.Antennas,
            RateHz = settings.Get(SourceKeys.Rate),
            MaxBlockFrames = settings.Get(MaxBlockFrames) ?? defaults.MaxBlockFrames,
            TimeoutMs = settings.Get(Timeout) ?? defaults.TimeoutMs,
            MaxAgeMs = settings.Get(SensingKeys.StallTimeout) ?? defaults.MaxAgeMs,
        };
    }
}
