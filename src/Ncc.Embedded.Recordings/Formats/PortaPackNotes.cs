using System.Globalization;
using System.Text;
using Ncc.Embedded.Core;
using Ncc.Embedded.Drivers.Files;

namespace Ncc.Embedded.Recordings.Formats;

/// <summary>Reads the .TXT file in which a PortaPack notes the rate and the centre of a .C16 or .C8 capture.</summary>
internal static class PortaPackNotes
{
    private const int MaxBytes = 4096;

    /// <summary>Null if there is no such file beside the capture.</summary>
    public static StatedFacts? Beside(ByteInput capture)
    {
        string[] paths = [Path.ChangeExtension(capture.FileName, ".TXT"), Path.ChangeExtension(capture.FileName, ".txt")];
        if (!(capture.HasExtension(".c16") || capture.HasExtension(".c8"))
            || Array.Find(paths, path => new FileInfo(path) is { Exists: true, Length: > 0 }) is not string found)
        {
            return null;
        }

        string[] lines = Encoding.UTF8.GetString(TextFile.ReadUtf8(found, MaxBytes)).Split('\n', '\r');
        var facts = new StatedFacts("PortaPack text file")
        {
            RateHz = Hertz(found, lines, "sample_rate"),
            CenterHz = Hertz(found, lines, "center_frequency"),
        };
        if (facts.RateHz is null || facts.CenterHz is null)
        {
            capture.Warn($"{Path.GetFileName(found)} does not give both sample_rate and center_frequency.");
        }

        return facts;
    }

    private static double? Hertz(string path, string[] lines, string key)
    {
        foreach (string line in lines)
        {
            if (line.Split('=', StringSplitOptions.TrimEntries) is [string name, string value] && name == key)
            {
                return double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out double hertz)
                    ? StatedFacts.Hertz(hertz)
                    : throw new BadInputException($"{path}: {key} is {Printable.Quote(value)}. Write it as a number of hertz.");
            }
        }

        return null;
    }
}
