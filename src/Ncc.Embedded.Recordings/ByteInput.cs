using Microsoft.Win32.SafeHandles;
using Ncc.Embedded.Core;

namespace Ncc.Embedded.Recordings;

/// <summary>
/// The bytes of a file or a pipe, read by offset. A pipe goes forward only, apart from its first and latest bytes.
/// </summary>
internal sealed class ByteInput
{
    private const int MaxHeadBytes = 4096;

    // Enough to tell the containers apart, and less than the smallest window, so that no result waits for it.
    private const int MinHeadBytes = 16;

    // Lets a parser look at a chunk's header and then take the same bytes as samples.
    private const int LookBackBytes = 32;
    private const int MaxWarnings = 32;

    private readonly Stream _stream;
    private readonly SafeFileHandle? _file;
    private readonly byte[] _head = new byte[MaxHeadBytes];
    private readonly int _headBytes;
    private readonly List<string> _warnings;
    private readonly byte[] _recent = new byte[LookBackBytes];
    private long _pipePosition;

    public ByteInput(string name, Stream stream, List<string> warnings)
    {
        Name = name;
        _warnings = warnings;
        _stream = stream;
        if (stream is FileStream { CanSeek: true } file)
        {
            _file = file.SafeFileHandle;
            Length = file.Length;
        }

        try
        {
            _headBytes = stream.ReadAtLeast(_head, MinHeadBytes, throwOnEndOfStream: false);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException($"{name}: cannot be read: {error.Message}", error);
        }

        Passed(Head);
    }

    public string Name { get; }

    /// <summary>Null for a pipe.</summary>
    public long? Length { get; }

    /// <summary>The first bytes: 4 KiB of a file, and of a pipe what had arrived.</summary>
    public ReadOnlySpan<byte> Head => _head.AsSpan(0, _headBytes);

    /// <summary>Reads what is at hand, waiting only if nothing is. Zero at the end.</summary>
    public int Read(long offset, Span<byte> bytes)
    {
        if (_file is not null)
        {
            return offset >= Length ? 0 : RandomAccess.Read(_file, bytes, offset);
        }

        if (offset < _pipePosition)
        {
            ReadOnlySpan<byte> known = offset < _headBytes ? Head[(int)offset..]
                : _pipePosition - offset <= LookBackBytes ? _recent.AsSpan(^(int)(_pipePosition - offset)..)
                : throw RefusePipe();
            known = known[..Math.Min(known.Length, bytes.Length)];
            known.CopyTo(bytes);
            return known.Length;
        }

        return bytes.IsEmpty || !SkipTo(offset) ? 0 : Passed(bytes[.._stream.Read(bytes)]);
    }

    /// <summary>Fills <paramref name="bytes"/>, unless the input ends first.</summary>
    public int ReadFully(long offset, Span<byte> bytes)
    {
        int filled = 0;
        for (int count; filled < bytes.Length && (count = Read(offset + filled, bytes[filled..])) > 0;)
        {
            filled += count;
        }

        return filled;
    }

    public BadInputException Refuse(string reason) => new($"{Name}: {reason}");

    public BadInputException RefusePipe() => Refuse("this layout cannot be read from a pipe. Save it to a file first.");

    public void Warn(string warning)
    {
        warning = $"{Name}: {warning}";
        if (_warnings.Count < MaxWarnings && !_warnings.Contains(warning))
        {
            _warnings.Add(warning);
        }
    }

    private bool SkipTo(long offset)
    {
        Span<byte> skipped = offset == _pipePosition ? [] : stackalloc byte[4096];
        while (_pipePosition < offset)
        {
            int count = _stream.Read(skipped[..(int)Math.Min(skipped.Length, offset - _pipePosition)]);
            if (Passed(skipped[..count]) == 0)
            {
                return false;
            }
        }

        return true;
    }

    private int Passed(ReadOnlySpan<byte> bytes)
    {
        int fresh = Math.Min(bytes.Length, LookBackBytes);
        _recent.AsSpan(fresh).CopyTo(_recent);
        bytes[^fresh..].CopyTo(_recent.AsSpan(^fresh..));
        _pipePosition += bytes.Length;
        return bytes.Length;
    }
}
