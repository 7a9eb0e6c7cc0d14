using System.Runtime.InteropServices;

namespace Ncc.Embedded.Drivers.Linux;

/// <summary>
/// A program that can be started again and again without allocating, and that never outlives the node. No shell is involved.
/// </summary>
/// <remarks>
/// The program leads a process group of its own, and its standard input is a lifeline: a pipe to which nothing is written.
/// With O_ASYNC and F_SETSIG the kernel sends SIGKILL to the whole group when the node's end closes, however the node ends.
/// Unlike PR_SET_PDEATHSIG, that also reaches what the program has started. The lifeline is descriptor 3 as well, since a
/// shell takes standard input from what it starts in the background.
/// </remarks>
internal sealed unsafe partial class ChildProcess : IDisposable
{
    private const string Library = "libc";
    private const int SetOwner = 8;
    private const int SetSignal = 10;
    private const int Asynchronous = 0x2000;
    private const int SpareLifeline = 3;
    private const int NoHang = 1;
    private const int Kill = 9;
    private const int Terminate = 15;

    // POSIX_SPAWN_SETPGROUP, SETSIGDEF, SETSIGMASK and SETSCHEDULER: the runtime ignores SIGPIPE, and the thread that
    // starts the program may run in real time. The program inherits neither.
    private const short SpawnFlags = 0x02 | 0x04 | 0x08 | 0x20;

    // More than any C library needs for posix_spawnattr_t, posix_spawn_file_actions_t or sigset_t.
    private const int OpaqueLongs = 64;

    private const int StepMs = 10;
    private const int ExitMs = 50;
    private const int PatienceMs = 500;

    private readonly nint[] _words;
    private readonly nint** _environment = (nint**)NativeLibrary.GetExport(NativeLibrary.GetMainProgramHandle(), "environ");
    private int _pid;
    private int _status;
    private int _lifeline = -1;
    private int _output = -1;
    private int _errors = -1;

    /// <param name="words">The program, which is looked for in PATH, and its arguments.</param>
    public ChildProcess(IEnumerable<string> words) => _words = [.. words.Select(Marshal.StringToCoTaskMemUTF8), 0];

    /// <summary>Its standard output, or -1 while it is stopped.</summary>
    public int Output => _output;

    /// <summary>Its standard error. After <see cref="Stop"/> its last words can still be read here.</summary>
    public int Errors => _errors;

    /// <returns>0, or the errno.</returns>
    public int Start()
    {
        // One that is stuck in the kernel cannot be killed, and must not be joined by more.
        if (!HasExited(0))
        {
            return Errno.Busy;
        }

        Libc.Release(ref _errors);
        int input = -1, output = -1, errors = -1;
        int errno = Pipe.Create(out input, out _lifeline);
        errno = errno != 0 ? errno : Pipe.Create(out _output, out output);
        errno = errno != 0 ? errno : Pipe.Create(out _errors, out errors);
        errno = errno != 0 ? errno : Spawn(input, output, errors);
        if (errno == 0)
        {
            _ = Libc.Fcntl(input, SetOwner, -_pid);
            _ = Libc.Fcntl(input, SetSignal, Kill);
            Pipe.SetFlags(input, Asynchronous);
            Pipe.Enlarge(_output);
        }
        else
        {
            Libc.Release(ref _lifeline);
            Libc.Release(ref _output);
        }

        Libc.Release(ref input);
        Libc.Release(ref output);
        Libc.Release(ref errors);
        return errno;
    }

    /// <summary>Asks the program to end, so that it can release its device, and kills whatever is left of its group.</summary>
    /// <returns>If it had ended by itself, its exit code, or 128 plus the number of the signal that ended it.</returns>
    public int? Stop()
    {
        int group = _pid;
        int? exitCode = null;
        if (group != 0 && HasExited(ExitMs))
        {
            exitCode = (_status & 0x7F) == 0 ? (_status >> 8) & 0xFF : 128 + (_status & 0x7F);
        }
        else if (group != 0)
        {
            _ = Signal(-group, Terminate);
        }

        // A program that is blocked in a write sees no signal until its reader has gone.
        Libc.Release(ref _output);
        if (!HasExited(PatienceMs))
        {
            _ = Signal(-group, Kill);
            _ = HasExited(PatienceMs);
        }

        Libc.Release(ref _lifeline);
        return exitCode;
    }

    public void Dispose()
    {
        _ = Stop();
        Libc.Release(ref _errors);
        Array.ForEach(_words, Marshal.FreeCoTaskMem);
        Array.Clear(_words);
    }

    private bool HasExited(int withinMs)
    {
        for (int waitedMs = 0; _pid != 0 && WaitPid(_pid, out _status, NoHang) == 0; waitedMs += StepMs)
        {
            if (waitedMs >= withinMs)
            {
                return false;
            }

            Thread.Sleep(StepMs);
        }

        _pid = 0;
        return true;
    }

    private int Spawn(int input, int output, int errors)
    {
        long* actions = stackalloc long[OpaqueLongs];
        long* attributes = stackalloc long[OpaqueLongs];
        long* signals = stackalloc long[OpaqueLongs];
        _ = InitActions(actions);
        _ = InitAttributes(attributes);
        _ = SetFlags(attributes, SpawnFlags);
        _ = FillSignals(signals);
        _ = SetDefaultSignals(attributes, signals);
        int errno = AddDup2(actions, input, Descriptor.StandardInput)
            | AddDup2(actions, output, Descriptor.StandardOutput)
            | AddDup2(actions, errors, Descriptor.StandardError)
            | AddDup2(actions, input, SpareLifeline);
        int pid = 0;
        errno = errno != 0 ? errno : SpawnInPath(out pid, _words[0], actions, attributes, _words, *_environment);
        _pid = errno == 0 ? pid : 0;
        _ = DestroyActions(actions);
        _ = DestroyAttributes(attributes);
        return errno;
    }

    [LibraryImport(Library, EntryPoint = "posix_spawnp")]
    private static partial int SpawnInPath(
        out int pid, nint program, long* actions, long* attributes, ReadOnlySpan<nint> words, nint* environment);

    [LibraryImport(Library, EntryPoint = "posix_spawn_file_actions_init")]
    private static partial int InitActions(long* actions);

    [LibraryImport(Library, EntryPoint = "posix_spawn_file_actions_adddup2")]
    private static partial int AddDup2(long* actions, int fd, int replacedFd);

    [LibraryImport(Library, EntryPoint = "posix_spawn_file_actions_destroy")]
    private static partial int DestroyActions(long* actions);

    [LibraryImport(Library, EntryPoint = "posix_spawnattr_init")]
    private static partial int InitAttributes(long* attributes);

    [LibraryImport(Library, EntryPoint = "posix_spawnattr_setflags")]
    private static partial int SetFlags(long* attributes, short flags);

    [LibraryImport(Library, EntryPoint = "posix_spawnattr_setsigdefault")]
    private static partial int SetDefaultSignals(long* attributes, long* signals);

    [LibraryImport(Library, EntryPoint = "posix_spawnattr_destroy")]
    private static partial int DestroyAttributes(long* attributes);

    [LibraryImport(Library, EntryPoint = "sigfillset")]
    private static partial int FillSignals(long* signals);

    [LibraryImport(Library, EntryPoint = "waitpid")]
    private static partial int WaitPid(int pid, out int status, int options);

    [LibraryImport(Library, EntryPoint = "kill")]
    private static partial int Signal(int pid, int signal);
}
