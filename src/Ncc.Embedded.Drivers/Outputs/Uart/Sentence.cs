using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Core.Text;

namespace Ncc.Embedded.Drivers.Outputs.Uart;

/// <summary>
/// The NMEA 0183 sentences <c>$PNCC,sequence,state,window,statistic,threshold,fault*checksum</c> of the node, and
/// <c>$PNCH,sequence,first,letters*checksum</c> of its channels.
/// </summary>
internal static class Sentence
{
    public const int MaxBytes = 82;

    /// <summary>The counters wrap, so that a microcontroller's integers hold them and the sentence keeps its length.</summary>
    public static void Add(TextBuffer text, ushort sequence, in WindowReport report)
    {
        int start = text.Length;
        text.Add($"$PNCC,{(long)sequence},{report.State.Name()},");
        // A report with no threshold is of no window: the node is starting, has stopped or has hung.
        if (double.IsFinite(report.Threshold))
        {
            text.Add($"{report.Index & uint.MaxValue}");
        }

        AddNumber(text, report.Statistic);
        AddNumber(text, report.Threshold);
        text.Add($",{report.Fault.Name()}");
        AddChecksum(text, start);
    }

    /// <summary>Channels are numbered from 1, and not named, so no text of the user's reaches the line.</summary>
    public static void AddChannels(TextBuffer text, ushort sequence, long first, ReadOnlySpan<byte> letters)
    {
        int start = text.Length;
        text.Add($"$PNCH,{(long)sequence},{first},");
        text.Add(letters);
        AddChecksum(text, start);
    }

    private static void AddChecksum(TextBuffer text, int start)
    {
        long checksum = 0;
        foreach (byte character in text.Bytes[(start + 1)..])
        {
            checksum ^= character;
        }

        text.Add($"*{checksum:X2}\r\n");
    }

    private static void AddNumber(TextBuffer text, double value)
    {
        text.Add(",");
        if (double.IsFinite(value))
        {
            text.Add($"{value:G6}");
        }
    }
}
