using System.Runtime.InteropServices;
using Ncc.Embedded.Core;
using Ncc.Embedded.Drivers.Buses;

namespace Ncc.Embedded.Drivers.Linux;

/// <summary>A terminal device set to raw 8N1 with no flow control.</summary>
internal sealed class SerialLine : ISerialLine
{
    private const uint GetSettings = 0x5401;
    private const uint SetSettings = 0x5402;
    private const uint Flush = 0x540B;
    private const uint CountPending = 0x5411;
    private const int FlushOutput = 1;
    private const uint EightBits = 0x30;
    private const uint IgnoreModemLines = 0x800;

    private static readonly (int Baud, uint Code)[] Rates =
    [
        (1200, 0x9), (2400, 0xB), (4800, 0xC), (9600, 0xD), (19_200, 0xE), (38_400, 0xF), (57_600, 0x1001),
        (115_200, 0x1002), (230_400, 0x1003), (460_800, 0x1004), (500_000, 0x1005), (921_600, 0x1007), (1_000_000, 0x1008),
    ];

    private readonly byte[] _path;
    private readonly uint _rateCode;
    private int _fd = -1;

    private SerialLine(string device, uint rateCode)
    {
        _path = Libc.PathBytes(device);
        _rateCode = rateCode;
    }

    /// <summary>The rates that <see cref="Open"/> takes.</summary>
    public static IReadOnlyList<int> Baud { get; } = Array.ConvertAll(Rates, rate => rate.Baud);

    public bool HasFailed => _fd < 0;

    public int PendingBytes
    {
        get
        {
            int count = 0;
            return !HasFailed && Libc.Control(_fd, CountPending, ref count) == 0 ? count : 0;
        }
    }

    /// <summary>A device that is not there is no error, since it may be plugged in later: the line starts as failed.</summary>
    public static ISerialLine Open(string device, int baud)
    {
        uint rateCode = Array.Find(Rates, rate => rate.Baud == baud).Code;
        if (rateCode == 0)
        {
            throw new BadInputException($"{device}: {baud} baud is not supported. Choose one of {string.Join(", ", Baud)}.");
        }

        LinuxBoard.RequireLinux($"The UART {device}");
        var line = new SerialLine(device, rateCode);
        int errno = line.Connect();
        return errno is 0 or Errno.InputOutput || Errno.IsAbsence(errno)
            ? line
            : throw DeviceNotReady.Refusal(Explain(device, errno), errno);
    }

    public int Write(ReadOnlySpan<byte> bytes)
    {
        if (HasFailed)
        {
            return 0;
        }

        nint written = Libc.Write(_fd, bytes, bytes.Length);
        int errno = Errno.Of(written);
        if (errno is not (0 or Errno.Interrupted) && errno != Errno.WouldBlock)
        {
            Disconnect();
        }

        return (int)Math.Max(written, 0);
    }

    public void DiscardPending()
    {
        if (!HasFailed)
        {
            _ = Libc.Ioctl(_fd, Flush, FlushOutput);
        }
    }

    public bool TryReopen() => !HasFailed || Connect() == 0;

    public void Dispose() => Disconnect();

    private static string Explain(string device, int errno) => errno switch
    {
        _ when Errno.IsDenial(errno) => Errno.DenialMessage(device, "dialout"),
        Errno.WrongDeviceKind or Errno.IsDirectory =>
            $"{device} is not a serial port. Name one such as /dev/serial0 or /dev/ttyUSB0.",
        Errno.Busy => $"{device} is held by another program. `sudo fuser -v {device}` names it.",
        _ => $"{device} cannot be used as a serial port: {Errno.Describe(errno)}.",
    };

    private int Connect()
    {
        _fd = Libc.Open(_path, Libc.ReadWrite | Libc.NoControllingTerminal | Libc.NonBlocking | Libc.CloseOnExec);
        int errno = _fd < 0 ? Errno.Last : Configure();
        if (errno != 0)
        {
            Libc.Release(ref _fd);
        }

        return errno;
    }

    private int Configure()
    {
        Termios settings = default;
        int errno = Libc.Control(_fd, GetSettings, ref settings);
        settings.InputFlags = settings.OutputFlags = settings.LocalFlags = 0;
        settings.ControlFlags = _rateCode | EightBits | IgnoreModemLines;
        return errno != 0 ? errno : Libc.Control(_fd, SetSettings, ref settings);
    }

    private void Disconnect()
    {
        // Closing waits up to 30 s for bytes that cannot leave.
        if (PendingBytes > 0)
        {
            DiscardPending();
        }

        Libc.Release(ref _fd);
    }

    /// <summary>The kernel's own structure. The C library's differs between libraries and versions.</summary>
    [StructLayout(LayoutKind.Sequential, Size = 36)]
    internal struct Termios
    {
        public uint InputFlags;
        public uint OutputFlags;
        public uint ControlFlags;
        public uint LocalFlags;
    }
}
