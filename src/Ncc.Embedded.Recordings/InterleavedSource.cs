using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Drivers.Encodings;

namespace Ncc.Embedded.Recordings;

/// <summary>Streams whole frames out of the extents of one input, a cache-sized block at a time.</summary>
internal sealed class InterleavedSource(ByteInput input, SampleType type, SourceInfo info, IEnumerable<Extent> extents)
    : ISampleSource
{
    private const int BlockBytes = 64 * 1024;
    private const long MinReadAheadBytes = 8 << 20;

    private readonly IEnumerator<Extent> _extents = extents.GetEnumerator();
    private readonly byte[] _ownBlock = GC.AllocateUninitializedArray<byte>(BlockBytes, pinned: true);
    private readonly int _channels = 2 * info.Antennas;
    private readonly int _frameBytes = 2 * info.Antennas * type.Bytes;
    private readonly TypeWatch _typeWatch = new(input, type);
    private ReadAhead? _ahead;
    private byte[] _block = [];
    private int _blockStart;
    private int _blockEnd;
    private long _offset;
    private long _bytesLeft;
    private int _faultsLeft;

    public SourceInfo Info => info;

    /// <summary>Lets the first long extent of a file be read on another core.</summary>
    public bool MayReadAhead { get; init; }

    public bool HasQFirst { get; init; }

    public long Position { get; private set; }

    /// <summary>Takes the first bytes of a lone extent now, so that a doubt of their type is told before any result.</summary>
    public InterleavedSource Primed()
    {
        _extents.MoveNext();
        Enter(_extents.Current);
        Refill();
        return this;
    }

    public ReadResult Read(Span<float> frames)
    {
        if (_faultsLeft > 0)
        {
            _faultsLeft--;
            return ReadResult.Fault(_extents.Current.Fault);
        }

        while (_blockEnd - _blockStart < _frameBytes)
        {
            if (_bytesLeft > 0)
            {
                Refill();
            }
            else if (!_extents.MoveNext())
            {
                return End();
            }
            else if (Enter(_extents.Current) is ReadResult gap)
            {
                return gap;
            }
        }

        int count = Math.Min(frames.Length / _channels, (_blockEnd - _blockStart) / _frameBytes);
        SampleDecoder.Decode(type, _block.AsSpan(_blockStart), frames[..(count * _channels)]);
        for (int at = 0; HasQFirst && at < count * _channels; at += 2)
        {
            (frames[at], frames[at + 1]) = (frames[at + 1], frames[at]);
        }

        _blockStart += count * _frameBytes;
        Position += count;
        return ReadResult.Frames(count);
    }

    public void Dispose()
    {
        _ahead?.Dispose();
        _extents.Dispose();
    }

    private void Refill()
    {
        int kept = _blockEnd - _blockStart;
        if (_ahead is null && MayReadAhead && kept == 0 && _bytesLeft >= MinReadAheadBytes && input.Length is not null)
        {
            _ahead = new ReadAhead(input, new Extent(_offset, _bytesLeft), _frameBytes);
        }

        int count;
        if (_ahead is { HasEnded: false })
        {
            (_block, count) = _ahead.Take();
        }
        else
        {
            _block.AsSpan(_blockStart, kept).CopyTo(_ownBlock);
            _block = _ownBlock;
            count = input.Read(_offset, _block.AsSpan(kept, (int)Math.Min(BlockBytes - kept, _bytesLeft)));
        }

        if (count == 0 && _bytesLeft < Extent.ToTheEnd / 2)
        {
            input.Warn("it ended sooner than its header or its size had said. The frames that are whole were read.");
        }

        _typeWatch.Add(_block.AsSpan(kept, count));
        _offset += count;
        _bytesLeft = count == 0 ? 0 : _bytesLeft - count;
        _blockStart = 0;
        _blockEnd = kept + count;
    }

    private ReadResult? Enter(Extent extent)
    {
        _offset = extent.Offset;
        _bytesLeft = extent.Bytes;
        if (!extent.FollowsGap)
        {
            return null;
        }

        _blockStart = _blockEnd;
        _faultsLeft = extent.FaultWindows;
        return ReadResult.Gap(extent.LostFrames);
    }

    private ReadResult End()
    {
        _typeWatch.Finish();
        if (_blockEnd > _blockStart)
        {
            input.Warn($"the last {_blockEnd - _blockStart} bytes are less than a frame of {_frameBytes} and were left out. "
                + "If the recording was not cut short, check --format and --antennas.");
            _blockStart = _blockEnd;
        }

        return ReadResult.End;
    }
}
