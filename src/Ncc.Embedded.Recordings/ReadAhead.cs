using Ncc.Embedded.Core.Sensing;

namespace Ncc.Embedded.Recordings;

/// <summary>
/// Reads a long stretch of a file on another core. The kernel's copy takes about as long as sensing with <c>ncc</c> does.
/// </summary>
internal sealed class ReadAhead : IDisposable
{
    private const int Slots = 8;
    private const int SlotBytes = 256 * 1024;
    private const int JoinMs = 300;

    private readonly ByteInput _input;
    private readonly byte[][] _blocks = new byte[Slots][];
    private readonly (int Count, bool IsLast)[] _fills = new (int, bool)[Slots];
    private readonly SlotQueue _queue = new(Slots, urgent: false);
    private readonly StopSignal _stop = new();
    private readonly long _end;
    private readonly Worker _worker;
    private long _offset;
    private bool _holdsSlot;

    /// <summary>Starts reading. Every block but the last holds whole frames.</summary>
    public ReadAhead(ByteInput input, Extent extent, int frameBytes)
    {
        (_input, _offset, _end) = (input, extent.Offset, extent.Offset + extent.Bytes);
        for (int slot = 0; slot < Slots; slot++)
        {
            _blocks[slot] = GC.AllocateUninitializedArray<byte>(SlotBytes / frameBytes * frameBytes, pinned: true);
        }

        _worker = new Worker("read-ahead", new RunTotals(), Step);
    }

    /// <summary>The last block has been taken.</summary>
    public bool HasEnded { get; private set; }

    /// <summary>Gives up the block before, and waits for the next.</summary>
    public (byte[] Block, int Count) Take()
    {
        if (_holdsSlot)
        {
            _queue.Release();
        }

        while (!_queue.WaitForItem())
        {
            _worker.ThrowIfFailed();
        }

        _holdsSlot = true;
        (int count, HasEnded) = _fills[_queue.ReadSlot];
        return (_blocks[_queue.ReadSlot], count);
    }

    public void Dispose()
    {
        _stop.Set();
        if (_worker.Join(JoinMs))
        {
            _queue.Dispose();
        }
    }

    private bool Step()
    {
        if (!_queue.WaitForRoom())
        {
            return !_stop.IsSet;
        }

        byte[] block = _blocks[_queue.WriteSlot];
        int count = _input.ReadFully(_offset, block.AsSpan(0, (int)Math.Min(block.Length, _end - _offset)));
        _offset += count;
        bool isLast = count < block.Length || _offset == _end;
        _fills[_queue.WriteSlot] = (count, isLast);
        _queue.Publish();
        if (isLast)
        {
            _queue.WakeReader();
        }

        return !isLast && !_stop.IsSet;
    }
}
