using static System.Buffers.Binary.BinaryPrimitives;

namespace Ncc.Embedded.Recordings.Formats;

/// <summary>Recognises a file of VITA-49 packets. Their sample type is agreed elsewhere, so they are not read.</summary>
internal static class Vita49
{
    private const int MostPackets = 16;

    //  31     28 27   20 19     16 15             0
    //  | type   | flags | count   | length in words |
    private const uint CountMask = 0xF0000;
    private const int LastDataType = 3;
    private const int LastType = 7;

    public static bool Recognises(ByteInput input) => input.Head.StartsWith("VRLP"u8)
        || Array.Exists([".vrt", ".vita", ".v49", ".vita49"], input.HasExtension)
        || HasPackets(input, isBig: true) || HasPackets(input, isBig: false);

    // There is no signature. But four data packets in a row that differ only by a count that goes up are as good as one.
    private static bool HasPackets(ByteInput input, bool isBig)
    {
        Span<byte> bytes = stackalloc byte[4];
        (long offset, uint before, int run) = (0, 0, 0);
        for (int packet = 0; packet < MostPackets && run < 3; packet++)
        {
            if (offset + bytes.Length > (input.Length ?? input.Head.Length) || input.ReadFully(offset, bytes) < bytes.Length)
            {
                return false;
            }

            uint word = isBig ? ReadUInt32BigEndian(bytes) : ReadUInt32LittleEndian(bytes);
            if (word >> 28 > LastType || (ushort)word < 2)
            {
                return false;
            }

            if (word >> 28 <= LastDataType)
            {
                run = word == ((before & ~CountMask) | ((before + 0x10000) & CountMask)) ? run + 1 : 0;
                before = word;
            }

            offset += 4 * (ushort)word;
        }

        return run == 3;
    }
}
