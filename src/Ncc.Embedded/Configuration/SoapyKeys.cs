using Ncc.Embedded.Core;
using Ncc.Embedded.Core.Channels;
using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Drivers.Soapy;

namespace Ncc.Embedded.Configuration;

/// <summary>The keys of a radio behind SoapySDR.</summary>
internal static class SoapyKeys
{
    public static readonly Key<string?> Device = Key.Text("soapy.device") with
    {
        Option = "--soapy",
        Help = "Read a radio through SoapySDR, such as driver=rtlsdr.",
    };

    public static readonly Key<double?> Gain = new(
        "soapy.gainDb",
        "-50 to 150 dB. Automatic gain is always off, since it would move the noise floor",
        text => Quantity.Number(text.EndsWith("db", StringComparison.OrdinalIgnoreCase) ? text[..^2].Trim() : text)
            is >= -50 and <= 150 and double gainDb ? gainDb : null)
    {
        Option = "--gain",
        Help = "The radio's gain in dB. Default: the middle of its range.",
    };

    public static readonly Key<double?> Ppm = Key.Number("soapy.ppm", -1000, 1000) with
    {
        Option = "--ppm",
        Help = "The error of the radio's crystal, in parts per million.",
    };

    public static readonly Key<int[]?> Channels = Key.Integers("soapy.channels", 0, 63);
    public static readonly Key<string?> Antenna = Key.Text("soapy.antenna");
    public static readonly Key<double?> Bandwidth = Key.Hertz("soapy.bandwidthHz", 1, Limits.MaxHz);
    public static readonly Key<int?> Settle = Key.Milliseconds("soapy.settleMs", 0, 10_000);
    public static readonly Key<int?> Timeout = Key.Milliseconds("soapy.timeoutMs", 1000, 600_000);

    public static readonly Key[] All = [Device, Gain, Ppm, Channels, Antenna, Bandwidth, Settle, Timeout];

    public static ISampleSource OpenSource(Settings settings, SourceContext context) =>
        SoapyFeed.OpenSource(Read(settings, context.Time), context.Notices);

    public static string[] Radios(Settings settings) => SoapyInstallation.Radios(SoapySettings.DriverOf(Arguments(settings)));

    public static string? Remedy(FaultCause fault) => fault switch
    {
        FaultCause.DeviceLost => "the radio cannot be opened or sends nothing. Check its cable and power; `dmesg` may say why.",
        FaultCause.LostSamples or FaultCause.Stale or FaultCause.TooSlow =>
            "the samples do not all come in time. Use a lower rate that the radio offers, and a USB port of its own.",
        _ => null,
    };

    public static SoapySettings Read(Settings settings, TimeProvider time)
    {
        double rateHz = settings.Get(SourceKeys.Rate) ?? SoapySettings.DefaultRateHz;
        int settleMs = settings.Get(Settle) ?? SoapySettings.DefaultSettleMs;
        return new SoapySettings(Arguments(settings), settings.Get(SourceKeys.Center) ?? Tune(settings, rateHz), rateHz)
        {
            Channels = Receivers(settings),
            AntennasOrigin = settings.OriginOf(settings.Has(SourceKeys.Antennas) ? SourceKeys.Antennas : Channels),
            GainDb = settings.Get(Gain),
            Antenna = settings.Get(Antenna),
            BandwidthHz = settings.Get(Bandwidth),
            Ppm = settings.Get(Ppm),
            Timing = SourceKeys.Timing(settings, Timeout, time) with { SettleMs = settleMs },
        };
    }

    // SoapySDR would take a bare word for a key with no value, and open whichever radio it finds.
    private static string Arguments(Settings settings) => settings.Get(Device) switch
    {
        null => throw settings.Refuse(Device, "missing. Name the radio, such as driver=rtlsdr."),
        string text => text.Split(',')[0].Contains('=') ? text : $"driver={text}",
    };

    private static int[] Receivers(Settings settings)
    {
        int? antennas = settings.Get(SourceKeys.Antennas);
        int[] channels = settings.Get(Channels) ?? [.. Enumerable.Range(0, antennas ?? 1)];
        return channels.Length > Limits.MaxAntennas
            ? throw settings.Refuse(Channels, $"{channels.Length} are listed. Use {Limits.MaxAntennas} at most.")
            : antennas > channels.Length
            ? throw settings.Refuse(SourceKeys.Antennas, $"soapy.channels lists only {channels.Length}. Use fewer, or list more.")
            : channels[..(antennas ?? channels.Length)];
    }

    private static double Tune(Settings settings, double rateHz)
    {
        IReadOnlyList<Channel> channels = ChannelKeys.Read(settings);
        return channels.Count == 0 || channels.Any(channel => channel.IsOffset)
            ? throw settings.Refuse(SourceKeys.Center, "missing. Give --center, such as 446.1M, or every channel by frequency.")
            : Tuning.CenterHz(channels, rateHz) ?? throw settings.Refuse(
                SourceKeys.Rate, $"the channels span more than {Channel.Spell(rateHz)}. Use a higher rate, or fewer channels.");
    }
}
