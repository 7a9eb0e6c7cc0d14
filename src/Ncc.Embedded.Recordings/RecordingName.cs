using System.Globalization;
using Ncc.Embedded.Core;
using Ncc.Embedded.Drivers.Encodings;

namespace Ncc.Embedded.Recordings;

/// <summary>
/// What recorders put in a file's name: <c>g001_433.92M_250k.cu8</c>, <c>gqrx_20240101_120000_145800000_1800000_fc.raw</c>.
/// </summary>
/// <param name="Type">What its extension stands for.</param>
/// <param name="RateHz">The rate that it gives.</param>
/// <param name="FrequenciesHz">Each number in it that has the unit of a frequency.</param>
/// <param name="IsConventional">A known recorder made it, which writes only the centre so.</param>
internal readonly record struct RecordingName(SampleType? Type, double? RateHz, double[] FrequenciesHz, bool IsConventional)
{
    // The fastest common radios, and the only one that records unsigned bytes.
    private const double MaxRateHz = 250e6;
    private const double MaxRtlSdrRateHz = 3.2e6;

    public static RecordingName Parse(string path)
    {
        string stem = Path.GetFileNameWithoutExtension(path).ToLowerInvariant();
        SampleType? type = TypeOf(Path.GetExtension(path).TrimStart('.').ToLowerInvariant());
        if (stem.Split('_') is ["gqrx", _, _, string center, string rate, ['f', 'c', ..], ..])
        {
            return Conventional(type ?? SampleType.Float32, Hertz(rate, 0), Hertz(center, 0));
        }

        // osmocom_fft writes name-f4.339200e+08-s2.000000e+06-t20240101120000.
        if (stem.Split('-') is [.., ['f', .. string tunedHz], ['s', .. string sampledHz], ['t', ..]]
            && Hertz(sampledHz, 0) is double rateHz)
        {
            return Conventional(type, rateHz, Hertz(tunedHz, 0));
        }

        // Universal Radio Hacker writes device-date_time-centre-rate-bandwidth, with _ for the decimal point.
        if (stem.Split('-') is [.., [.., 'h', 'z'] tuned, [.., 's', 'p', 's'] sampled, _])
        {
            return ReadUnits($"{tuned} {sampled}".Replace('_', '.')) with { Type = type, IsConventional = true };
        }

        // SDR++ calls its files baseband, and rtl_433 numbers its own g001 and so on.
        bool isConventional = stem.Split('_')[0] is "sdrsharp" or "hdsdr" or "sdruno" or "sdrconnect" or "baseband"
            or ['g', >= '0' and <= '9', >= '0' and <= '9', >= '0' and <= '9'];
        return ReadUnits(stem) with { Type = type, IsConventional = isConventional };
    }

    /// <summary>
    /// People write rates and bandwidths in hertz too. So a frequency is the centre only if it alone is too high to be either.
    /// </summary>
    public double? CenterHz(double? rateHz)
    {
        if (IsConventional && FrequenciesHz is [double only])
        {
            return only;
        }

        double highestRateHz = rateHz ?? (Type?.Name == "cu8" ? MaxRtlSdrRateHz : MaxRateHz);
        return OnlyOneAbove(Math.Max(highestRateHz, MaxRateHz)) ?? OnlyOneAbove(1.01 * highestRateHz);
    }

    private static RecordingName Conventional(SampleType? type, double? rateHz, double? centerHz) =>
        new(type, rateHz, centerHz is double hertz ? [hertz] : [], IsConventional: true);

    private static SampleType? TypeOf(string extension) => SampleType.Parse(extension switch
    {
        "data" or "complex16u" => "cu8",
        "complex16s" or "sc8" or "c8" => "ci8",
        "complex32u" => "cu16",
        "complex32s" or "sc16" or "c16" => "ci16",
        "cfile" or "complex" or "fc32" => "cf32",
        "fc64" => "cf64",
        _ => extension,
    });

    // rtl_433's rule: a number and a unit, anywhere in the name. A bare M is a frequency and a bare k a rate.
    private static RecordingName ReadUnits(ReadOnlySpan<char> rest)
    {
        var name = new RecordingName(null, null, [], false);
        for (int start; (start = rest.IndexOfAnyInRange('0', '9')) >= 0;)
        {
            rest = rest[start..];
            ReadOnlySpan<char> number = rest[..Skip(rest, 0, '0', '9')];
            if (rest[number.Length..] is ['.', >= '0' and <= '9', ..])
            {
                number = rest[..Skip(rest, number.Length + 1, '0', '9')];
            }

            ReadOnlySpan<char> unit = rest[number.Length..Skip(rest, number.Length, 'a', 'z')];
            rest = rest[(number.Length + unit.Length)..];
            int exponent = unit is [char prefix, ..] ? 3 * ("kmg".IndexOf(prefix) + 1) : 0;
            name = (unit.ToString(), Hertz(number, exponent)) switch
            {
                ("m" or "hz" or "khz" or "mhz" or "ghz", double hertz) =>
                    name with { FrequenciesHz = [.. name.FrequenciesHz, hertz] },
                ("k" or "sps" or "ksps" or "msps" or "gsps", double hertz) => name with { RateHz = hertz },
                _ => name,
            };
        }

        return name;
    }

    private static int Skip(ReadOnlySpan<char> text, int from, char lowest, char highest) =>
        text[from..].IndexOfAnyExceptInRange(lowest, highest) is int count and >= 0 ? from + count : text.Length;

    // Parsed with its exponent, since 433.92 × 10⁶ is not exactly 433920000 in binary.
    private static double? Hertz(ReadOnlySpan<char> number, int exponent) =>
        double.TryParse(exponent == 0 ? number : $"{number}e{exponent}", NumberStyles.Float, CultureInfo.InvariantCulture,
            out double hertz) && hertz is >= 1 and <= Limits.MaxHz ? hertz : null;

    private double? OnlyOneAbove(double leastHz) =>
        Array.FindAll(FrequenciesHz, hertz => hertz > leastHz) is [double only] ? only : null;
}
