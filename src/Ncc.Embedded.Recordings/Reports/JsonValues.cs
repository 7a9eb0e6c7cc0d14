using System.Text.Json;

namespace Ncc.Embedded.Recordings.Reports;

/// <summary>Writes the values that <see cref="Utf8JsonWriter"/> would refuse, or borrow memory for.</summary>
internal static class JsonValues
{
    public const int MaxTextLength = 600;

    // The writer escapes this much on the stack.
    private const int SegmentLength = 16;

    /// <summary>A user's text, cut to a bounded length. The default encoder escapes all that HTML would act on.</summary>
    public static void WriteText(this Utf8JsonWriter json, ReadOnlySpan<char> text)
    {
        for (text = text[..Math.Min(text.Length, MaxTextLength)]; text.Length > SegmentLength; text = text[SegmentLength..])
        {
            json.WriteStringValueSegment(text[..SegmentLength], isFinalSegment: false);
        }

        json.WriteStringValueSegment(text, isFinalSegment: true);
    }

    public static void WriteText(this Utf8JsonWriter json, string name, string text)
    {
        json.WritePropertyName(name);
        json.WriteText(text);
    }

    /// <summary>Null stands for what is unknown or not finite.</summary>
    public static void WriteRounded(this Utf8JsonWriter json, double? value, int decimals)
    {
        if (value is double number && double.IsFinite(number))
        {
            json.WriteNumberValue(Math.Round(number, decimals));
        }
        else
        {
            json.WriteNullValue();
        }
    }

    public static void WriteRounded(this Utf8JsonWriter json, string name, double? value, int decimals)
    {
        json.WritePropertyName(name);
        json.WriteRounded(value, decimals);
    }
}
