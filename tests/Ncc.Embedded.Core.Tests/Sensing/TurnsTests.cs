using Ncc.Embedded.Core.Sensing;

namespace Ncc.Embedded.Core.Tests.Sensing;

public class TurnsTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(20)]
    public void ThreadsGoInRotationUntilOneEndsTheTurns(int spinUs)
    {
        const int Threads = 3, Steps = 301;
        using var turns = new Turns(Threads, TimeSpan.FromMicroseconds(spinUs));
        var order = new List<int>();
        Thread[] threads = [.. Enumerable.Range(0, Threads).Select(number => new Thread(() =>
        {
            while (turns.Await(number))
            {
                order.Add(number);
                if (order.Count == Steps)
                {
                    turns.End();
                }

                turns.Pass((number + 1) % Threads);
            }
        }))];

        Array.ForEach(threads, thread => thread.Start());

        Assert.All(threads, thread => Assert.True(thread.Join(60_000)));
        Assert.Equal(Enumerable.Range(0, Steps).Select(step => step % Threads), order);
    }
}
