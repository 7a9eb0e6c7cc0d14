using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Tests.Support;

namespace Ncc.Embedded.Core.Tests.Sensing;

/// <summary>Two threads flat out, which run on two cores where the machine has them.</summary>
public sealed class SlotQueueTests
{
    [Theory]
    [InlineData(1, true, 2000)]
    [InlineData(4, true, 10_000)]
    [InlineData(256, false, 300_000)]
    public async Task EverySlotArrivesOnceWholeAndInOrder(int capacity, bool urgent, int items)
    {
        const int Words = 24;
        using var queue = new SlotQueue(capacity, urgent);
        long[] slots = new long[capacity * Words];
        Task writing = Task.Factory.StartNew(
            () =>
            {
                for (long item = 1; item <= items;)
                {
                    if (queue.WaitForRoom())
                    {
                        slots.AsSpan(queue.WriteSlot * Words, Words).Fill(item++);
                        queue.Publish();
                    }
                }
            },
            TaskCreationOptions.LongRunning);
        Task<int> reading = Task.Factory.StartNew(
            () =>
            {
                int wrong = 0;
                for (long item = 1; item <= items;)
                {
                    if (queue.WaitForItem())
                    {
                        wrong += slots.AsSpan(queue.ReadSlot * Words, Words).ContainsAnyExcept(item++) ? 1 : 0;
                        queue.Release();
                    }
                }

                return wrong;
            },
            TaskCreationOptions.LongRunning);

        await Task.WhenAll(writing, reading).WaitAsync(Eventually.Limit);
        Assert.Equal((0, false), (await reading, queue.HasItem));
    }
}
