using System.Globalization;

namespace Ncc.Embedded.Configuration;

/// <summary>Reads a number with its unit as people type it. Each parser gives null for text that it cannot be sure of.</summary>
internal static class Quantity
{
    // Longest first, since some end in others.
    private static readonly string[] PerSecond =
        ["samples/sec", "samples/s", "frames/s", "hertz", "samp/s", "sa/s", "s/s", "sps", "hz"];

    /// <summary>
    /// A frequency or a rate in hertz, with any sign: <c>433.92M</c>, <c>-12.5 kHz</c>, <c>2.4MS/s</c>. Nobody tunes in
    /// millihertz, so <c>m</c> is mega, as it is to rtl_sdr.
    /// </summary>
    public static double? Hertz(string text)
    {
        (string number, string unit) = Split(text);
        string ending = Array.Find(PerSecond, name => unit.EndsWith(name, StringComparison.Ordinal)) ?? "";
        return unit[..^ending.Length] switch
        {
            "" => Scale(number, 0),
            "k" or "kilo" => Scale(number, 3),
            "m" or "mega" => Scale(number, 6),
            "g" or "giga" => Scale(number, 9),
            _ => null,
        };
    }

    /// <summary>A time in seconds. It must have a unit, since what a bare number means depends on the key.</summary>
    public static double? Seconds(string text) => Time(text, 0);

    /// <summary>A time in milliseconds, which is what a bare number is.</summary>
    public static double? Milliseconds(string text) => Number(text) ?? Time(text, 3);

    /// <summary>A share of one: <c>0.001</c> or <c>0.1%</c>.</summary>
    public static double? Share(string text) => Split(text) is (string number, "%") ? Scale(number, -2) : Number(text);

    /// <summary>A number with no unit.</summary>
    public static double? Number(string text) => Split(text) is (string number, "") ? Scale(number, 0) : null;

    /// <summary>A sentence on the two things that the text could mean, or null if that is not why it was refused.</summary>
    public static string? Ambiguity(string text, bool isTime)
    {
        (string number, string unit) = Split(text);
        return HasDoubtfulComma(number)
            ? $"Its comma could mean {number.Replace(',', '.')} or {number.Replace(",", "", StringComparison.Ordinal)}."
            : isTime && unit == "m" ? "Its m could mean ms or min." : null;
    }

    private static double? Time(string text, int power)
    {
        (string number, string unit) = Split(text);
        return unit switch
        {
            "ns" => Scale(number, power - 9),
            "us" or "usec" or "\u00B5s" or "\u03BCs" => Scale(number, power - 6),
            "ms" or "msec" or "millisecond" or "milliseconds" => Scale(number, power - 3),
            "s" or "sec" or "secs" or "second" or "seconds" => Scale(number, power),
            "min" or "mins" or "minute" or "minutes" => Scale(number, power) * 60,
            "h" or "hr" or "hrs" or "hour" or "hours" => Scale(number, power) * 3600,
            "d" or "day" or "days" => Scale(number, power) * 86_400,
            _ => null,
        };
    }

    // Text pasted from a page or a datasheet has its minus sign, and spaces of several widths.
    private static (string Number, string Unit) Split(string text)
    {
        text = text.Replace('\u2212', '-');
        int end = text.AsSpan().LastIndexOfAnyInRange('0', '9') + 1;
        end += end < text.Length && text[end] == '.' ? 1 : 0;
        return (text[..end].Trim(), string.Concat(text[end..].Where(letter => !char.IsWhiteSpace(letter))).ToLowerInvariant());
    }

    // Decimal arithmetic makes 433.92M exactly 433920000, which a product of doubles need not be.
    private static double? Scale(string number, int power)
    {
        string[] parts = Ungroup(number).Split('e', 'E');
        short exponent = 0;
        bool hasShape = parts.Length == 1
            || (parts.Length == 2 && short.TryParse(parts[1], NumberStyles.AllowLeadingSign, null, out exponent));
        string scaled = FormattableString.Invariant($"{parts[0]}e{exponent + power}");
        return hasShape && double.TryParse(scaled, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && double.IsFinite(value) ? value : null;
    }

    // 2_400_000, 2 400 000, 2,400,000.5 and SDR#'s 433.920.000 lose their marks, and 2,4 gets its point.
    private static string Ungroup(string number)
    {
        if (HasDoubtfulComma(number))
        {
            return "";
        }

        number = string.Concat(number.Select(letter => char.IsWhiteSpace(letter) || letter is '_' or '\'' ? ' ' : letter));
        int last = number.LastIndexOfAny(['.', ',']);
        int point = last >= 0 && number.IndexOf(number[last]) == last ? last : number.Length;
        string[] groups = number[..point].Split(' ', '.', ',');
        string fraction = point < number.Length ? "." + number[(point + 1)..].Replace(" ", "", StringComparison.Ordinal) : "";
        return groups.Skip(1).All(group => group.Length == 3) ? string.Concat(groups) + fraction : "";
    }

    private static bool HasDoubtfulComma(string number) =>
        number.TrimStart('+', '-').Split(',') is [{ Length: >= 1 and <= 3 } whole, { Length: 3 } rest]
        && whole[0] != '0' && (whole + rest).All(char.IsAsciiDigit);
}
