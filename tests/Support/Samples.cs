using System.Buffers.Binary;
using System.Formats.Tar;
using System.Runtime.InteropServices;
using System.Text;

namespace Ncc.Embedded.Tests.Support;

/// <summary>Builds files as other programs write them, with none of the product's code.</summary>
internal static class Samples
{
    /// <summary>Interleaved values that every sample type holds exactly.</summary>
    public static float[] Make(int frames, int antennas, int seed = 1)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, 2 * frames * antennas).Select(_ => random.Next(-128, 128) / 128f)];
    }

    public static float[] Antenna(float[] values, int antenna, int antennas) =>
        [.. values.Where((_, at) => at / 2 % antennas == antenna)];

    public static float[] Planar(float[] values, int antennas) =>
        [.. Enumerable.Range(0, antennas).SelectMany(antenna => Antenna(values, antenna, antennas))];

    public static byte[] Floats(float[] values) => MemoryMarshal.AsBytes(values.AsSpan()).ToArray();

    public static byte[] Store(float[] values, char kind, int bits, bool bigEndian = false) => [.. values.SelectMany(value =>
    {
        byte[] bytes = (kind, bits) switch
        {
            ('f', 32) => BitConverter.GetBytes(value),
            ('f', _) => BitConverter.GetBytes((double)value),
            _ => BitConverter.GetBytes((long)((value + (kind == 'u' ? 1.0 : 0)) * (1L << (bits - 1))))[..(bits / 8)],
        };
        return bigEndian ? Enumerable.Reverse(bytes) : bytes;
    })];

    public static byte[] Chunk(string id, byte[] content, uint? claimedBytes = null) =>
    [
        .. Encoding.ASCII.GetBytes(id), .. BitConverter.GetBytes(claimedBytes ?? (uint)content.Length), .. content,
        .. new byte[content.Length % 2],
    ];

    public static byte[] Format(int tag, int channels, int bits, int? validBits = null)
    {
        var format = new byte[validBits is null ? 16 : 40];
        BinaryPrimitives.WriteUInt16LittleEndian(format, (ushort)(validBits is null ? tag : 0xFFFE));
        format[2] = (byte)channels;
        BinaryPrimitives.WriteInt32LittleEndian(format.AsSpan(4), 48000);
        BinaryPrimitives.WriteInt32LittleEndian(format.AsSpan(8), 48000 * channels * bits / 8);
        format[12] = (byte)(channels * bits / 8);
        format[14] = (byte)bits;
        if (validBits is int valid)
        {
            (format[16], format[18], format[24]) = (22, (byte)valid, (byte)tag);
        }

        return Chunk("fmt ", format);
    }

    public static byte[] Wav(params byte[][] chunks) => Chunk("RIFF", [.. "WAVE"u8, .. chunks.SelectMany(chunk => chunk)]);

    public static byte[] Npy(string type, string shape, byte[] data, bool fortran = false, byte version = 1)
    {
        string header = $"{{'descr': '{type}', 'fortran_order': {fortran}, 'shape': {shape}, }}".PadRight(117) + "\n";
        byte[] length = BitConverter.GetBytes(header.Length)[..(version == 1 ? 2 : 4)];
        return [0x93, .. "NUMPY"u8, version, 0, .. length, .. Encoding.ASCII.GetBytes(header), .. data];
    }

    public static string Metadata(string datatype = "cf32_le", int antennas = 1, string global = "", string captures = "") =>
        $$"""
        {"global": {"core:datatype": "{{datatype}}", "core:version": "1.2.0", "core:num_channels": {{antennas}}{{global}}},
         "captures": [{{captures}}], "annotations": []}
        """;

    public static byte[] Tar(TarEntryFormat format, params (string Name, byte[] Content)[] files)
    {
        using var archive = new MemoryStream();
        using (var writer = new TarWriter(archive, format, leaveOpen: true))
        {
            foreach ((string name, byte[] content) in files)
            {
                TarEntry entry = format switch
                {
                    TarEntryFormat.Pax => new PaxTarEntry(TarEntryType.RegularFile, name),
                    TarEntryFormat.Gnu => new GnuTarEntry(TarEntryType.RegularFile, name),
                    _ => new UstarTarEntry(TarEntryType.RegularFile, name),
                };
                entry.DataStream = new MemoryStream(content);
                writer.WriteEntry(entry);
            }
        }

        return archive.ToArray();
    }

    /// <summary>
    /// A synchronised data block at 2.4 M frames/s, but for the 32-bit fields that <paramref name="changes"/> set.
    /// </summary>
    public static byte[] KrakenBlock(float[] values, int antennas, uint index, params (int Offset, uint Value)[] changes)
    {
        var header = new byte[1024];
        (int, uint)[] fields =
        [
            (0, 0x2BF7B95A), (28, (uint)antennas), (40, 433_000_000), (56, 2_400_000), (64, (uint)(values.Length / 2 / antennas)),
            (84, index), (96, 3), (100, 32), (108, 280), (236, 1), (240, 1), (244, 6), (1020, 7), .. changes,
        ];
        foreach ((int offset, uint value) in fields)
        {
            BinaryPrimitives.WriteUInt32LittleEndian(header.AsSpan(offset), value);
        }

        return [.. header, .. Floats(Planar(values, antennas))];
    }
}
