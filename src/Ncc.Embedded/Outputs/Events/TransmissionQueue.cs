using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Core.Transmissions;

namespace Ncc.Embedded.Outputs.Events;

/// <summary>Hands transmissions from the sensing thread to a sender, which gets at most a hundred a second.</summary>
internal sealed class TransmissionQueue(RunContext run) : IDisposable
{
    // Every channel of the largest raster may fall silent in one window.
    private const int Capacity = 1024;

    private readonly Transmission[] _slots = new Transmission[Capacity];
    private readonly SlotQueue _queue = new(Capacity, urgent: true);
    private readonly RateLimit _limit = new(run.Time, burst: 32, TimeSpan.FromMilliseconds(10));

    public void Add(in Transmission heard)
    {
        if (!_queue.HasRoom)
        {
            run.Totals.DroppedReports++;
            return;
        }

        _slots[_queue.WriteSlot] = heard;
        _queue.Publish();
    }

    /// <summary>The oldest, if its turn has come. It stays until <see cref="Remove"/>.</summary>
    public Transmission? Peek() => _queue.HasItem && _limit.TryPass() ? _slots[_queue.ReadSlot] : null;

    public void Remove() => _queue.Release();

    public void Clear()
    {
        for (int removed = 0; removed < Capacity && _queue.HasItem; removed++)
        {
            _queue.Release();
        }
    }

    public void Dispose() => _queue.Dispose();
}
