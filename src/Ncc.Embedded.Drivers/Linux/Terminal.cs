namespace Ncc.Embedded.Drivers.Linux;

/// <summary>The terminal on standard error.</summary>
internal static class Terminal
{
    private const uint GetWindowSize = 0x5413;
    private const int UsualRows = 24;

    /// <summary>Its height now, without allocating. A serial console may not know.</summary>
    public static int Rows()
    {
        // struct winsize is four 16-bit fields, of which the rows are the first.
        ulong size = 0;
        bool isKnown = OperatingSystem.IsLinux() && Libc.Control(Descriptor.StandardError, GetWindowSize, ref size) == 0;
        return isKnown && (ushort)size > 0 ? (ushort)size : UsualRows;
    }
}
