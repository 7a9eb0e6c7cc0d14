using System.Diagnostics;

namespace Ncc.Embedded.Core.Sensing;

/// <summary>Lets threads do something one at a time, from number 0, each naming the next.</summary>
/// <param name="threads">How many take part.</param>
/// <param name="spin">How long a thread looks for its turn before it sleeps.</param>
internal sealed class Turns(int threads, TimeSpan spin) : IDisposable
{
    private const int WaitMs = 50;

    private readonly AutoResetEvent[] _calls = Array.ConvertAll(new bool[threads], isSet => new AutoResetEvent(isSet));
    private readonly int[] _asleep = new int[threads];
    private int _holder;
    private volatile bool _areOver;

    public bool AreOver => _areOver;

    /// <summary>Waits for a thread's turn. False once the turns are over.</summary>
    public bool Await(int thread)
    {
        for (long start = IsDue(thread) ? 0 : Stopwatch.GetTimestamp(); !IsDue(thread);)
        {
            if (Stopwatch.GetElapsedTime(start) >= spin)
            {
                // Announce the sleep, then look again, so that a turn passed in between is not slept on.
                Interlocked.Exchange(ref _asleep[thread], 1);
                _ = IsDue(thread) || _calls[thread].WaitOne(WaitMs);
                Volatile.Write(ref _asleep[thread], 0);
            }
        }

        return !_areOver;
    }

    /// <summary>Only for the thread whose turn it is.</summary>
    public void Pass(int next)
    {
        Interlocked.Exchange(ref _holder, next);
        if (Volatile.Read(ref _asleep[next]) == 1)
        {
            _calls[next].Set();
        }
    }

    public void End()
    {
        _areOver = true;
        foreach (AutoResetEvent call in _calls)
        {
            call.Set();
        }
    }

    public void Dispose() => Array.ForEach(_calls, call => call.Dispose());

    private bool IsDue(int thread) => Volatile.Read(ref _holder) == thread || _areOver;
}
