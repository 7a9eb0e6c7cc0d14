using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Core.Text;

namespace Ncc.Embedded.Drivers.Outputs.Uart;

/// <summary>The NMEA 0183 sentence <c>$PNCC,sequence,state,window,statistic,threshold,fault*checksum</c>.</summary>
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
