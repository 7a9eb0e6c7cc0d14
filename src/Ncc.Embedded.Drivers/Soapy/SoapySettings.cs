using Ncc.Embedded.Drivers.Feeds;

namespace Ncc.Embedded.Drivers.Soapy;

/// <summary>What is asked of a radio. What is null is left as the module sets it.</summary>
/// <param name="Device">SoapySDR's arguments, such as <c>driver=rtlsdr,serial=00000001</c>.</param>
/// <param name="CenterHz">The frequency to tune to.</param>
/// <param name="RateHz">Frames per second.</param>
internal sealed record SoapySettings(string Device, double CenterHz, double RateHz)
{
    public const double DefaultRateHz = 1_024_000;
    public const int DefaultSettleMs = 100;

    /// <summary>The radio's receiving channel for each antenna.</summary>
    public IReadOnlyList<int> Channels { get; init; } = [0];

    /// <summary>Null is the middle of the radio's range.</summary>
    public double? GainDb { get; init; }

    /// <summary>The antenna port, such as <c>RX2</c> or <c>LNAW</c>.</summary>
    public string? Antenna { get; init; }

    public double? BandwidthHz { get; init; }

    public double? Ppm { get; init; }

    public string AntennasOrigin { get; init; } = "profile";

    public FeedTiming Timing { get; init; } = new() { SettleMs = DefaultSettleMs };

    public string? Driver => DriverOf(Device);

    /// <summary>The driver that SoapySDR's arguments name, if they name one.</summary>
    public static string? DriverOf(string device) => device.Split(',')
        .Select(pair => pair.Split('=', StringSplitOptions.TrimEntries))
        .LastOrDefault(pair => pair is ["driver", _])?[1];
}
