using System.Globalization;
using Ncc.Embedded.Core;
using Ncc.Embedded.Drivers.Encodings;

namespace Ncc.Embedded.Recordings;

/// <summary>
/// What recorders put in a file's name: <c>g001_433.92M_250k.cu8</c>, <c>gqrx_20240101_120000_145800000_1800000_fc.raw</c>.
/// </summary>
internal readonly record struct RecordingName(SampleType? Type, double? RateHz, double? CenterHz)
{
    public static RecordingName Parse(string path)
    {
        string stem = Path.GetFileNameWithoutExtension(path).ToLowerInvariant();
        string extension = Path.GetExtension(path).TrimStart('.').ToLowerInvariant();
        SampleType? type = TypeOf(extension);
        if (stem.Split('_') is ["gqrx", _, _, string center, string rate, string last, ..]
            && last.StartsWith("fc", StringComparison.Ordinal))
        {
            return new RecordingName(type ?? SampleType.Float32, Hertz(rate, 0), Hertz(center, 0));
        }

        // Universal Radio Hacker writes device-date_time-centre-rate-bandwidth, with _ for the decimal point.
        if (stem.Split('-') is [.., [.., 'h', 'z'] tuned, [.., 's', 'p', 's'] sampled, _])
        {
            stem = $"{tuned} {sampled}".Replace('_', '.');
        }

        return ReadUnits(stem) with { Type = type };
    }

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
        RecordingName name = default;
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
            name = unit switch
            {
                "m" or "hz" or "khz" or "mhz" or "ghz" => name with { CenterHz = Hertz(number, exponent) },
                "k" or "sps" or "ksps" or "msps" or "gsps" => name with { RateHz = Hertz(number, exponent) },
                _ => name,
            };
        }

        return name;
    }

    private static int Skip(ReadOnlySpan<char> text, int from, char lowest, char highest) =>
        text[from..].IndexOfAnyExceptInRange(lowest, highest) is int count and >= 0 ? from + count : text.Length;

    // Parsed with its exponent, since 433.92 × 10⁶ is not exactly 433920000 in binary.
    private static double? Hertz(ReadOnlySpan<char> number, int exponent) =>
        double.TryParse($"{number}e{exponent}", NumberStyles.Float, CultureInfo.InvariantCulture, out double hertz)
            && hertz is >= 1 and <= Limits.MaxHz ? hertz : null;
}
