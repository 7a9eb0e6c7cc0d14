using System.Runtime.InteropServices;

namespace Ncc.Embedded.Drivers.Linux;

/// <summary>Makes and reads pipes, without allocating.</summary>
internal static partial class Pipe
{
    private const int SetStatusFlags = 4;
    private const int SetSize = 1031;
    private const int FromCurrent = 1;

    // The most that Linux grants without privilege.
    private const int LargestBytes = 1 << 20;

    /// <returns>0, or the errno.</returns>
    public static int Create(out int reader, out int writer)
    {
        Span<int> ends = [-1, -1];
        int errno = Errno.Of(Pipe2(ends, Libc.CloseOnExec));
        (reader, writer) = (ends[0], ends[1]);
        return errno;
    }

    /// <summary>Lets the writer go on through a hold-up of the node. A refusal only leaves the pipe as small as it was.</summary>
    public static void Enlarge(int fd) => _ = OperatingSystem.IsLinux() ? Libc.Fcntl(fd, SetSize, LargestBytes) : 0;

    public static void SetFlags(int fd, int flags) => _ = Libc.Fcntl(fd, SetStatusFlags, flags);

    /// <summary>True of a file, and of devices such as /dev/null; not of a pipe or a socket.</summary>
    public static bool CanSeek(int fd) => Seek(fd, 0, FromCurrent) >= 0;

    /// <returns>The bytes read, 0 if none came in time, or -1 at the end or on an error.</returns>
    public static int Read(int fd, Span<byte> buffer, int timeoutMs)
    {
        var entry = new Libc.PollEntry(fd, Libc.PollIn);
        if (Libc.Poll(ref entry, 1, timeoutMs) <= 0)
        {
            return 0;
        }

        nint count = Libc.Read(fd, buffer, buffer.Length);
        int errno = Errno.Of(count);
        return count > 0 ? (int)count : errno == Errno.Interrupted || errno == Errno.WouldBlock ? 0 : -1;
    }

    [LibraryImport("libc", EntryPoint = "pipe2", SetLastError = true)]
    private static partial int Pipe2(Span<int> ends, int flags);

    [LibraryImport("libc", EntryPoint = "lseek")]
    private static partial long Seek(int fd, long offset, int whence);
}
