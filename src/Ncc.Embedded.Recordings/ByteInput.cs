using Microsoft.Win32.SafeHandles;
using Ncc.Embedded.Core;

namespace Ncc.Embedded.Recordings;

/// <summary>
/// The bytes of a file or a pipe, read by offset. A pipe goes forward only, apart from its first and latest bytes.
/// </summary>
internal sealed class ByteInput
{
    private const int MaxHeadBytes = 4096;

    // Enough to tell the containers apart, and no more than the smallest window, so that no result waits for it.
    private const int MinHeadBytes = 32;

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
    private bool _isBroken;

    public ByteInput(string name, Stream stream, List<string> warnings, bool isUnpacked = false)
    {
        Name = FileName = name;
        IsUnpacked = isUnpacked;
        _warnings = warnings;
        _stream = stream;
        if (stream is FileStream { CanSeek: true } file)
        {
            _file = file.SafeFileHandle;
            Length = file.Length;
        }

        try
        {
            int least = isUnpacked ? MaxHeadBytes : MinHeadBytes;
            for (int count; _headBytes < least && (count = ReadStream(_head.AsSpan(_headBytes))) > 0;)
            {
                _headBytes += count;
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException($"{name}: cannot be read: {error.Message}", error);
        }

        Passed(Head);
    }

    public string Name { get; }

    /// <summary>The name that tells of its content: with no .gz, or as an archive lists it.</summary>
    public string FileName { get; init; }

    /// <summary>It comes out of a decompressor, and is read as a pipe is.</summary>
    public bool IsUnpacked { get; }

    /// <summary>Starts the decompressor anew, if its source is a file.</summary>
    public Func<ByteInput>? Repeat { private get; init; }

    public bool CanRepeat => Length is not null || Repeat is not null;

    /// <summary>Null for a pipe.</summary>
    public long? Length { get; }

    /// <summary>The first bytes: 4 KiB of a file, and of a pipe what had arrived.</summary>
    public ReadOnlySpan<byte> Head => _head.AsSpan(0, _headBytes);

    public bool HasExtension(string extension) => FileName.EndsWith(extension, StringComparison.OrdinalIgnoreCase);

    /// <summary>All from an offset to the end.</summary>
    public Extent From(long offset) => new(offset, Length is long length ? Math.Max(0, length - offset) : Extent.ToTheEnd);

    /// <summary>The same bytes, for a reader that starts at the beginning whatever others have read.</summary>
    public ByteInput Again() => Length is not null ? this : Repeat?.Invoke() ?? throw RefusePipe();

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

        return bytes.IsEmpty || !SkipTo(offset) ? 0 : Passed(bytes[..ReadStream(bytes)]);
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

    public BadInputException RefusePipe() => Refuse(IsUnpacked
        ? "this layout cannot be read while it is compressed. Unpack it to a file first."
        : "this layout cannot be read from a pipe. Save it to a file first.");

    public void Warn(string warning)
    {
        warning = $"{Name}: {warning}";
        if (_warnings.Count < MaxWarnings && !_warnings.Contains(warning))
        {
            _warnings.Add(warning);
        }
    }

    private int ReadStream(Span<byte> bytes)
    {
        try
        {
            return _isBroken ? 0 : _stream.Read(bytes);
        }
        catch (InvalidDataException)
        {
            _isBroken = true;
            Warn("the compressed data is damaged or cut short. What could be unpacked was read.");
            return 0;
        }
    }

    private bool SkipTo(long offset)
    {
        Span<byte> skipped = offset == _pipePosition ? [] : stackalloc byte[4096];
        while (_pipePosition < offset)
        {
            int count = ReadStream(skipped[..(int)Math.Min(skipped.Length, offset - _pipePosition)]);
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
