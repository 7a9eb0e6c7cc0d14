using Ncc.Embedded.Drivers.Linux;

namespace Ncc.Embedded.Outputs.Printing;

/// <summary>The reader of standard output has gone, as after <c>| head</c>. That is no error.</summary>
internal sealed class ClosedPipeException() : IOException("standard output was closed");

/// <summary>Standard output or error on Unix. The console's own stream would hide a closed pipe.</summary>
internal sealed class DescriptorStream : Stream
{
    private readonly int _descriptor;

    private DescriptorStream(int descriptor)
    {
        _descriptor = descriptor;
        // Under the JIT a call is bound at its first use, which allocates. This one writes nothing.
        _ = Libc.Write(-1, [], 0);
    }

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    public static Stream Output() => new DescriptorStream(Descriptor.StandardOutput);

    /// <summary>Its failures are ignored, since there is nowhere left to tell of them.</summary>
    public static Stream Error() => new DescriptorStream(Descriptor.StandardError);

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        int errno = Descriptor.Write(_descriptor, buffer);
        if (errno != 0 && _descriptor == Descriptor.StandardOutput)
        {
            throw errno == Errno.BrokenPipe
                ? new ClosedPipeException()
                : new IOException($"standard output: {Errno.Describe(errno)}.");
        }
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Flush()
    {
        // Nothing is buffered.
    }

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();
}
