using System.Runtime.InteropServices;

namespace Ncc.Embedded.Drivers.Linux;

/// <summary>
/// Leads C's <c>stderr</c> and <c>stdout</c> into a pipe, because radio libraries print at every try to open a device. The node's
/// own lines go to the descriptors directly, and are not touched. Only glibc lets the streams be replaced; elsewhere they stay.
/// </summary>
internal static unsafe partial class CapturedErrors
{
    private const int Unbuffered = 2;

    private static int _reader = -1;

    /// <summary>Begins the capture, which lasts as long as the process: a library's threads may print at any time.</summary>
    /// <returns>The end of the pipe to read, or -1.</returns>
    public static int Begin()
    {
        nint process = NativeLibrary.GetMainProgramHandle();
        if (_reader < 0 && NativeLibrary.TryGetExport(process, "gnu_get_libc_version", out _)
            && Pipe.Create(out _reader, out int writer) == 0)
        {
            // A full pipe loses complaints rather than holding up the library.
            Pipe.SetFlags(writer, Libc.NonBlocking);
            if (OpenStream(writer, "w\0"u8) is not 0 and nint stream)
            {
                _ = SetBuffer(stream, 0, Unbuffered, 0);
                *(nint*)NativeLibrary.GetExport(process, "stderr") = stream;
                *(nint*)NativeLibrary.GetExport(process, "stdout") = stream;
            }
        }

        return _reader;
    }

    [LibraryImport("libc", EntryPoint = "fdopen")]
    private static partial nint OpenStream(int fd, ReadOnlySpan<byte> terminatedMode);

    [LibraryImport("libc", EntryPoint = "setvbuf")]
    private static partial int SetBuffer(nint stream, nint buffer, int mode, nuint size);
}
