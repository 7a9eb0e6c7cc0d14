using Ncc.Embedded.Core;
using Ncc.Embedded.Core.Sensing;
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

    public static ISampleSource OpenSource(Settings settings, SourceContext context) =>
        new KrakenSource(Read(settings), context.Time, context.Notices);

    public static string? Remedy(FaultCause fault) => fault switch
    {
        FaultCause.Disconnected =>
            "the server does not answer. Check its address, that Heimdall runs with out_data_iface_type = eth, " +
            "and that no other client is connected.",
        FaultCause.BadFrame => "what arrives is not what the profile describes. Check the port, the antennas and the rate.",
        FaultCause.Calibrating or FaultCause.Unsynchronised =>
            "the receiver does not finish calibrating. Look at Heimdall's log.",
        FaultCause.LostSamples or FaultCause.Stale => "blocks come late or not at all. Use a wired network, or a lower rate.",
        _ => null,
    };

    public static KrakenSettings Read(Settings settings)
    {
        var defaults =
            new KrakenSettings { Host = settings.Get(Host) ?? throw settings.Refuse(Host, $"missing. Use {Host.Allowed}.") };
        return defaults with
        {
            Port = settings.Get(Port) ?? defaults.Port,
            Antennas = settings.Get(SourceKeys.Antennas) ?? defaults.Antennas,
            RateHz = settings.Get(SourceKeys.Rate),
            CenterHz = settings.Get(SourceKeys.Center),
            MaxBlockFrames = settings.Get(MaxBlockFrames) ?? defaults.MaxBlockFrames,
            TimeoutMs = settings.Get(Timeout) ?? defaults.TimeoutMs,
            MaxAgeMs = settings.Get(SensingKeys.StallTimeout) ?? defaults.MaxAgeMs,
        };
    }
}
