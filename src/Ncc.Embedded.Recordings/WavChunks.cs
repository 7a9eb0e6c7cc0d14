using System.Buffers;
using System.Buffers.Binary;

namespace Ncc.Embedded.Recordings;

/// <summary>A RIFF chunk: its four letters as a little-endian number, and where its content lies.</summary>
internal readonly record struct WavChunk(uint Id, long Offset, long Bytes)
{
    public bool Is(ReadOnlySpan<byte> id) => Id == BinaryPrimitives.ReadUInt32LittleEndian(id);
}

/// <summary>Walks the chunks of a WAV or RF64 file, and mends the lengths that a crashed or streaming recorder leaves.</summary>
internal static class WavChunks
{
    private const int FirstOffset = 12;
    private const int HeaderBytes = 8;
    private const long MaxPipedChunkBytes = 16 << 20;

    // Programs that write to a pipe put a length about this large, or larger, for "unknown".
    private const long PlaceholderBytes = 0x7FFF0000;

    private static readonly SearchValues<byte> IdLetters =
        SearchValues.Create("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789 _"u8);

    public static IEnumerable<WavChunk> Walk(ByteInput input)
    {
        long? longDataBytes = null;
        for (WavChunk? next = ChunkAt(input, FirstOffset); next is WavChunk chunk;)
        {
            bool isData = chunk.Is("data"u8);
            if (chunk.Is("ds64"u8))
            {
                longDataBytes = ReadDataBytes(input, chunk);
            }
            else if (isData)
            {
                chunk = Bound(input, chunk, longDataBytes);
            }

            yield return chunk;
            if (chunk.Bytes == Extent.ToTheEnd)
            {
                yield break;
            }

            long end = chunk.Offset + chunk.Bytes;
            // An odd chunk is followed by a pad byte, which some writers forget.
            next = ChunkAt(input, end) ?? ChunkAt(input, end + (chunk.Bytes & 1));
            if (next is null && isData && SamplesGoOn(input, end))
            {
                input.Warn(
                    "the samples go on past the length in its header, as when a recorder crashes. It was read to its end.");
                yield return chunk with { Offset = end, Bytes = (input.Length - end) ?? Extent.ToTheEnd };
            }
        }
    }

    private static WavChunk Bound(ByteInput input, WavChunk data, long? longDataBytes)
    {
        long bytes = data.Bytes == uint.MaxValue && longDataBytes is long known ? known : data.Bytes;
        if (input.Length - data.Offset is not long left)
        {
            return data with { Bytes = bytes >= PlaceholderBytes ? Extent.ToTheEnd : bytes };
        }

        if (bytes > left)
        {
            input.Warn(
                "it is shorter than its header says, as when a recorder crashes or a copy is cut short. It was read to its end.");
        }

        return data with { Bytes = Math.Min(bytes, left) };
    }

    private static long? ReadDataBytes(ByteInput input, WavChunk sizes)
    {
        Span<byte> content = stackalloc byte[16];
        return sizes.Bytes >= content.Length && input.ReadFully(sizes.Offset, content) == content.Length
            ? (long)Math.Min(BinaryPrimitives.ReadUInt64LittleEndian(content[8..]), long.MaxValue)
            : null;
    }

    private static WavChunk? ChunkAt(ByteInput input, long offset)
    {
        Span<byte> header = stackalloc byte[HeaderBytes];
        if (input.ReadFully(offset, header) < HeaderBytes || header[0] == ' ' || header[..4].ContainsAnyExcept(IdLetters))
        {
            return null;
        }

        uint id = BinaryPrimitives.ReadUInt32LittleEndian(header);
        var chunk = new WavChunk(id, offset + HeaderBytes, BinaryPrimitives.ReadUInt32LittleEndian(header[4..]));
        bool fits = chunk.Bytes <= ((input.Length - chunk.Offset) ?? MaxPipedChunkBytes);
        return fits || chunk.Is("data"u8) || chunk.Is("kiwi"u8) || chunk.Is("LIST"u8) ? chunk : null;
    }

    private static bool SamplesGoOn(ByteInput input, long offset)
    {
        Span<byte> next = stackalloc byte[HeaderBytes];
        bool isMusicTag = input.Length - offset == 128;
        return input.ReadFully(offset, next) == next.Length && !next.StartsWith("ID3"u8)
            && !(isMusicTag && next.StartsWith("TAG"u8));
    }
}
