using System.Runtime.InteropServices;
using Ncc.Embedded.Core.Sensing;

namespace Ncc.Embedded;

/// <summary>Turns Ctrl-C and its kin into an orderly stop, which a deadline keeps from hanging.</summary>
/// <param name="stop">Set by each signal.</param>
/// <param name="exitAfterMs">Ends the process after so long, without waiting for that.</param>
internal sealed class Signals(StopSignal stop, Action<int> exitAfterMs)
{
    public const int LongestShutdownMs = 4000;

    // Linux's other signals that end a process: USR1, USR2, ALRM, STKFLT, XCPU, XFSZ, VTALRM, PROF, IO, PWR and the real-time
    // ones. The runtime ignores PIPE, and keeps FPE, SEGV and the first real-time signal for itself.
    private static readonly int[] OtherEndings = [10, 12, 14, 16, 24, 25, 26, 27, 29, 30, .. Enumerable.Range(35, 30)];

    // ILL, TRAP, ABRT, BUS and SYS.
    private static readonly int[] Crashes = [4, 5, 6, 7, 31];

    private readonly Dictionary<PosixSignal, PosixSignalRegistration> _registrations = [];
    private int _savingMs;

    public static Signals OfProcess(StopSignal stop) =>
        new(stop, delayMs => new Thread(() => ExitAfter(delayMs)) { IsBackground = true }.Start());

    /// <summary>Puts off the first signal's deadline, for samples that are still to be saved. A second does not wait.</summary>
    public void AllowForSaving(int durationMs) => _savingMs = durationMs;

    public void StopOnSignal()
    {
        foreach (PosixSignal signal in new[] { PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP, PosixSignal.SIGQUIT })
        {
            Register(signal, BeginShutdown);
        }

        if (OperatingSystem.IsLinux())
        {
            Array.ForEach(OtherEndings, number => Register((PosixSignal)number, BeginShutdown));
            Array.ForEach(Crashes, number => Register((PosixSignal)number, BeginShutdownOnce));
        }
    }

    /// <summary>Ctrl-Z would freeze the outputs at their last word, which may be <c>idle</c>.</summary>
    public void RefuseSuspension(Action refused)
    {
        if (!OperatingSystem.IsWindows())
        {
            Register(PosixSignal.SIGTSTP, signal =>
            {
                signal.Cancel = true;
                refused();
            });
        }
    }

    public void BeginShutdown(PosixSignalContext signal)
    {
        signal.Cancel = true;
        stop.Set();
        exitAfterMs(LongestShutdownMs + Interlocked.Exchange(ref _savingMs, 0));
    }

    /// <summary>A real crash raises its signal again at once, and must then end the process.</summary>
    public void BeginShutdownOnce(PosixSignalContext signal)
    {
        if (!stop.IsSet)
        {
            BeginShutdown(signal);
        }
    }

    private static void ExitAfter(int delayMs)
    {
        Thread.Sleep(delayMs);
        Environment.Exit(ExitCode.Failed);
    }

    private void Register(PosixSignal signal, Action<PosixSignalContext> handler)
    {
        if (!_registrations.ContainsKey(signal))
        {
            _registrations[signal] = PosixSignalRegistration.Create(signal, handler);
        }
    }
}
