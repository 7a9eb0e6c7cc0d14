namespace Ncc.Embedded.Recordings.Packing;

/// <summary>An input as the stream that the decompressors want. Each has a position of its own.</summary>
internal sealed class InputStream(ByteInput input) : Stream
{
    /// <summary>The bytes that may still be read, after which the input seems to end.</summary>
    public long Allowance { get; set; } = long.MaxValue;

    public override bool CanRead => true;

    public override bool CanSeek => input.Length is not null;

    public override bool CanWrite => false;

    public override long Length => input.Length ?? throw new NotSupportedException();

    public override long Position { get; set; }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        int count = Position < 0 ? 0 : input.Read(Position, buffer[..(int)Math.Min(buffer.Length, Allowance)]);
        Position += count;
        Allowance -= count;
        return count;
    }

    public override long Seek(long offset, SeekOrigin origin) =>
        Position = offset + (origin == SeekOrigin.Begin ? 0 : origin == SeekOrigin.Current ? Position : Length);

    public override void Flush()
    {
    }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
