using Ncc.Embedded.Drivers.Linux;

namespace Ncc.Embedded.Drivers.Soapy;

/// <summary>The step at which setting up a radio failed.</summary>
internal enum SetupStep
{
    None,
    Open,
    Channels,
    Rate,
    Antenna,
    Center,
    Bandwidth,
    Ppm,
    Gain,
    Stream,
}

/// <summary>Opens a device, sets it up and starts its stream, without allocating.</summary>
internal sealed class Radio(SoapyDevice device, SoapySettings settings)
{
    private const long StartDelayNs = 200_000_000;

    private readonly byte[] _arguments = Libc.PathBytes(settings.Device);
    private readonly byte[]? _antenna = settings.Antenna is null ? null : Libc.PathBytes(settings.Antenna);
    private readonly nuint[] _channels = [.. settings.Channels.Select(channel => (nuint)channel)];
    private readonly int _highestChannel = settings.Channels.Max();
    private readonly byte[] _streamArguments = Libc.PathBytes(StreamArguments(settings));

    /// <summary>What the radio granted, as is <see cref="CenterHz"/>. Until it has been opened, what is asked for.</summary>
    public double RateHz { get; private set; } = settings.RateHz;

    public double CenterHz { get; private set; } = settings.CenterHz;

    public StreamFormat Format { get; private set; } = StreamFormat.Floats;

    /// <summary>After a failure the device is left as it is, to be asked why and then closed.</summary>
    public SetupStep Start()
    {
        SetupStep failure = !device.Make(_arguments) ? SetupStep.Open
            : _highestChannel >= device.Channels ? SetupStep.Channels
            : SetupStep.None;
        for (int at = 0; at < _channels.Length && failure == SetupStep.None; at++)
        {
            failure = SetUp((int)_channels[at]);
        }

        return failure != SetupStep.None ? failure : StartStream() ? SetupStep.None : SetupStep.Stream;
    }

    // SoapyRTLSDR's own block is 131,072 frames, which is half a second at its lowest rate. This asks for about 16 ms, in the
    // multiples of 16 KiB that librtlsdr advises, and keeps about a second of them.
    private static string StreamArguments(SoapySettings settings) => settings.Driver == "rtlsdr"
        ? $"bufflen={16384 * Math.Clamp((int)Math.Round(settings.RateHz / 512_000), 1, 16)},buffers=64"
        : "";

    private SetupStep SetUp(int channel)
    {
        // The rate comes first, because modules set their filters from it.
        if (!device.Set(SoapyValue.SampleRate, channel, settings.RateHz))
        {
            return SetupStep.Rate;
        }

        if (_antenna is not null && !device.SetAntenna(channel, _antenna))
        {
            return SetupStep.Antenna;
        }

        if (!device.Set(SoapyValue.Frequency, channel, settings.CenterHz))
        {
            return SetupStep.Center;
        }

        // Both come before the correction. To SoapyRTLSDR that is a part of the frequency, which tuning resets and reading adds.
        (RateHz, CenterHz) = (device.Get(SoapyValue.SampleRate, channel), device.Get(SoapyValue.Frequency, channel));
        return !(RateHz > 0) ? SetupStep.Rate
            : !(Math.Abs(CenterHz - settings.CenterHz) <= RateHz / 10) ? SetupStep.Center
            : settings.BandwidthHz is double widthHz && !device.Set(SoapyValue.Bandwidth, channel, widthHz) ? SetupStep.Bandwidth
            : settings.Ppm is double ppm and not 0 && !Correct(channel, ppm) ? SetupStep.Ppm
            : SetGain(channel) ? SetupStep.None
            : SetupStep.Gain;
    }

    // A module without the correction would take the call and do nothing.
    private bool Correct(int channel, double ppm) =>
        device.HasFrequencyCorrection(channel) && device.Set(SoapyValue.FrequencyCorrection, channel, ppm);

    // Automatic gain would move the noise floor whenever a signal came.
    private bool SetGain(int channel)
    {
        SoapyDevice.Range range = device.GainRange(channel);
        return device.TurnAutomaticGainOff(channel)
            && device.Set(SoapyValue.Gain, channel, settings.GainDb ?? Math.Round((range.Minimum + range.Maximum) / 2));
    }

    // UHD refuses to start several channels at once unless it is given a time, and SoapyRTLSDR refuses any time.
    private bool StartStream()
    {
        Format = StreamFormat.Of(device, (int)_channels[0]);
        return device.SetUpStream(Format.Name, _channels, _streamArguments)
            && (device.Activate(null) || (_channels.Length > 1 && device.Activate(device.HardwareTimeNs + StartDelayNs)));
    }
}
