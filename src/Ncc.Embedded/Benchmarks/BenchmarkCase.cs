using System.Diagnostics;

namespace Ncc.Embedded.Benchmarks;

/// <summary>One way to compute a number, and the shortest time that it has taken.</summary>
internal sealed class BenchmarkCase(string name, Func<double> compute)
{
    // Shorter than a scheduler's slice, so that some iterations run undisturbed on a busy machine.
    private const double IterationSeconds = 300e-6;
    private const int MinIterations = 3;

    // An iteration this long is bound to be interrupted, and is long enough for Linux's count of CPU time to be exact.
    private const double LongIterationSeconds = 2e-3;

    public string Name => name;

    public double Result { get; private set; }

    public double BestSeconds { get; private set; } = double.PositiveInfinity;

    /// <summary>What all the timed calls together allocated.</summary>
    public long AllocatedBytes { get; private set; }

    /// <summary>Gives each an iteration in turn, so that a change of clock speed or load falls on all alike.</summary>
    public static void RunInterleaved(IReadOnlyList<BenchmarkCase> benchmarks, TimeSpan duration)
    {
        long start = Stopwatch.GetTimestamp();
        for (int iteration = 0; iteration < MinIterations || Stopwatch.GetElapsedTime(start) < duration; iteration++)
        {
            foreach (BenchmarkCase benchmark in benchmarks)
            {
                benchmark.RunIteration();
            }
        }
    }

    private void RunIteration()
    {
        int calls = 1 + (int)(IterationSeconds / BestSeconds);

        // Untimed: it brings this benchmark's code and samples back into the cache.
        Result = compute();
        long allocated = GC.GetAllocatedBytesForCurrentThread();
        TimeSpan cpuBefore = Environment.CpuUsage.TotalTime;
        long start = Stopwatch.GetTimestamp();
        for (int call = 0; call < calls; call++)
        {
            Result = compute();
        }

        double seconds = Math.Max(1, Stopwatch.GetTimestamp() - start) / (double)Stopwatch.Frequency;
        double cpuSeconds = (Environment.CpuUsage.TotalTime - cpuBefore).TotalSeconds;
        seconds = OperatingSystem.IsLinux() && cpuSeconds > LongIterationSeconds ? Math.Min(seconds, cpuSeconds) : seconds;
        AllocatedBytes += GC.GetAllocatedBytesForCurrentThread() - allocated;
        BestSeconds = Math.Min(BestSeconds, seconds / calls);
    }
}
