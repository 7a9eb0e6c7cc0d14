using System.Runtime.ExceptionServices;

namespace Ncc.Embedded.Core.Sensing;

/// <summary>A background thread that repeats one step until it returns false, and owns up to what it allocates.</summary>
internal sealed class Worker
{
    private readonly Thread _thread;
    private readonly Action? _afterFailure;
    private volatile ExceptionDispatchInfo? _failure;
    private volatile bool _hasEnded;

    /// <summary>Starts the thread. An exception on it ends the run that <paramref name="totals"/> counts.</summary>
    /// <param name="name">The thread's name.</param>
    /// <param name="totals">Is told what the thread allocates, and whether it fails.</param>
    /// <param name="step">Returns false to end the thread.</param>
    /// <param name="prepare">Runs on the thread first, as part of start-up.</param>
    /// <param name="afterFailure">Runs on the thread after an exception: an output's last try at saying <c>fault</c>.</param>
    public Worker(string name, RunTotals totals, Func<bool> step, Action? prepare = null, Action? afterFailure = null)
    {
        _afterFailure = afterFailure;
        // A background thread, so that one stuck in a system call cannot keep the process alive.
        _thread = new Thread(() => Run(totals, step, prepare), maxStackSize: 512 * 1024) { Name = name, IsBackground = true };
        _thread.Start();
    }

    public bool HasEnded => _hasEnded;

    public bool Join(int timeoutMs) => _thread.Join(timeoutMs);

    public void ThrowIfFailed() => _failure?.Throw();

    /// <summary>Repeats a step on the calling thread, adding what it allocates to the totals.</summary>
    public static void Repeat(RunTotals totals, Func<bool> step)
    {
        // The runtime builds a thread's wait state at its first wait.
        using (var first = new AutoResetEvent(true))
        {
            first.WaitOne(1);
        }

        long counted = GC.GetAllocatedBytesForCurrentThread();
        while (step())
        {
            long allocated = GC.GetAllocatedBytesForCurrentThread();
            if (allocated != counted)
            {
                totals.AddAllocated(allocated - counted);
                counted = allocated;
            }
        }
    }

    private void Run(RunTotals totals, Func<bool> step, Action? prepare)
    {
        try
        {
            prepare?.Invoke();
            Repeat(totals, step);
        }
        catch (Exception error)
        {
            // The node's own errors name their cause. Any other needs at least the place.
            _failure = ExceptionDispatchInfo.Capture(error is IOException or BadInputException or OutOfMemoryException
                ? error
                : new InvalidOperationException($"the {_thread.Name} thread failed: {error.Message}", error));
            totals.NoteFailure(this);
            TryLastWord();
        }
        finally
        {
            _hasEnded = true;
        }
    }

    private void TryLastWord()
    {
        try
        {
            _afterFailure?.Invoke();
        }
        catch (Exception)
        {
            // The first failure is the one to report.
        }
    }
}
