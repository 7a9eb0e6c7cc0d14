using System.Text;
using Ncc.Embedded.Drivers.Kraken;
using Ncc.Embedded.Recordings.Formats;
using Ncc.Embedded.Recordings.Packing;

namespace Ncc.Embedded.Recordings;

internal enum Container
{
    Raw,
    Wav,
    Npy,
    Kraken,
    Tar,
    Zip,
    Sdriq,
    GnuRadio,
    XmlHeader,
    Blue,
}

/// <summary>Tells from its first bytes what an input is, since names lie.</summary>
internal static class Containers
{
    public static Container Identify(ByteInput input)
    {
        ReadOnlySpan<byte> head = input.Head;
        if (head.Length >= 12 && head[8..].StartsWith("WAVE"u8)
            && Encoding.Latin1.GetString(head[..4]) is "RIFF" or "RF64" or "BW64")
        {
            return Container.Wav;
        }

        return head is [0x93, .. var rest] && rest.StartsWith("NUMPY"u8) ? Container.Npy
            : KrakenHeader.HasSync(head) ? Container.Kraken
            : Tar.Starts(head) ? Container.Tar
            : Zip.Starts(head) ? Container.Zip
            : SdriqReader.Recognises(input) ? Container.Sdriq
            : GnuRadioHeader.Starts(head) ? Container.GnuRadio
            : XmlHeaderReader.Recognises(input) ? Container.XmlHeader
            : BlueReader.Recognises(input) ? Container.Blue
            : Container.Raw;
    }

    /// <summary>
    /// Refuses what a failed download or a mix-up leaves under a recording's name. Any bytes would decode as samples.
    /// </summary>
    public static void RefuseImpostor(ByteInput input)
    {
        if ((Binary(input.Head) ?? Unread(input) ?? Text(input.Head)) is string reason)
        {
            throw input.Refuse(reason);
        }
    }

    // Each signature is long enough that samples match it less than once in a hundred million files.
    private static string? Binary(ReadOnlySpan<byte> head) => head switch
    {
        _ when Gzip.Starts(head) => "it is compressed twice. Unpack it first.",
        [0xFD, 0x37, 0x7A, 0x58, 0x5A, 0, ..] => "it is compressed with xz, which is not read. Unpack it with unxz first.",
        [0x28, 0xB5, 0x2F, 0xFD, ..] => "it is compressed with zstd, which is not read. Unpack it with unzstd first.",
        [0x42, 0x5A, 0x68, _, 0x31, 0x41, 0x59, ..] =>
            "it is compressed with bzip2, which is not read. Unpack it with bunzip2 first.",
        [0x50, 0x4B, 3, 4, ..] => "it is a zip file. Unpack it with unzip first.",
        [0x37, 0x7A, 0xBC, 0xAF, 0x27, 0x1C, ..] => "it is a 7-Zip file. Unpack it first.",
        [0x89, 0x48, 0x44, 0x46, 0x0D, 0x0A, ..] => "it is an HDF5 file. Export the samples as .npy or SigMF.",
        [0x89, 0x50, 0x4E, 0x47, 0x0D, 0x0A, ..] => "it is a PNG picture, not samples.",
        _ when head.StartsWith("MATLAB "u8) => "it is a MATLAB file. Export the samples as .npy or SigMF.",
        _ when head.StartsWith("%PDF-"u8) => "it is a PDF document, not samples.",
        _ when head.StartsWith("fLaC"u8) || head.StartsWith("OggS\0"u8) || head.StartsWith("RIFX"u8) || head.StartsWith("riff."u8)
            => "this kind of audio file is not read. If it holds I and Q, convert it to WAV.",
        _ => null,
    };

    // These do hold I/Q, but how it is laid out depends on the instrument.
    private static string? Unread(ByteInput input) => input.Head switch
    {
        var head when head.IndexOf("HDR_SIZE"u8) >= 0 || (head.StartsWith("HEADER "u8) && head.IndexOf("DADA"u8) >= 0) =>
            "it is a DADA file, which is not read. Convert it in Python: numpy.save(out, baseband.open(file, 'rs').read()).",
        [0xD4, 0xC3, 0xB2, 0xA1, ..] or [0x4D, 0x3C, 0xB2, 0xA1, ..] or [0x0A, 0x0D, 0x0D, 0x0A, _, _, 0, 0, 0x4D, 0x3C, ..] =>
            "it is a capture of network packets. If they are VITA-49, convert them to SigMF first.",
        _ when Vita49.Recognises(input) =>
            "it holds VITA-49 packets, which are not read. Convert them to SigMF, as IQEngine's vita49_to_sigmf does.",
        _ => null,
    };

    // Quiet 8-bit samples can all be printable, so text must also look like one of the usual mistakes.
    private static string? Text(ReadOnlySpan<byte> head)
    {
        Encoding encoding = head is [0xFF, 0xFE, ..] ? Encoding.Unicode : Encoding.UTF8;
        ReadOnlySpan<char> text = encoding.GetString(head).AsSpan().TrimStart('\uFEFF').TrimEnd('\uFFFD');
        foreach (string tag in (ReadOnlySpan<string>)["<!doctype", "<html", "<head", "<?xml"])
        {
            if (text.TrimStart().StartsWith(tag, StringComparison.OrdinalIgnoreCase))
            {
                return "it is a web page, not samples. Download the raw file again.";
            }
        }

        if (text.StartsWith("version https://git-lfs") || text.StartsWith("/annex/objects/"))
        {
            return "it is a pointer to a large file, not samples. Fetch the content with `git lfs pull` or `git annex get`.";
        }

        return IsPlainText(text) ? "it is text, not binary samples. Check the download, or save the samples as .npy." : null;
    }

    private static bool IsPlainText(ReadOnlySpan<char> text)
    {
        int printable = 0;
        foreach (char letter in text)
        {
            if (letter == '\uFFFD' || (char.IsControl(letter) && letter is not ('\t' or '\r' or '\n')))
            {
                return false;
            }

            printable += letter is >= ' ' and <= '~' ? 1 : 0;
        }

        return printable >= Math.Max(12, text.Length / 2)
            && (text.Contains('\n') || text.Contains("\":", StringComparison.Ordinal));
    }
}
