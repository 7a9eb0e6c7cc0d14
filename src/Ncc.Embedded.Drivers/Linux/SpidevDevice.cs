using System.Device.Spi;
using System.Runtime.InteropServices;
using Ncc.Embedded.Drivers.Buses;

namespace Ncc.Embedded.Drivers.Linux;

/// <summary>One chip select of spidev. Unlike the stock device it opens at once, and after that never throws.</summary>
internal sealed unsafe class SpidevDevice : SpiDevice, IRecoverable
{
    internal const uint OneTransfer = 0x40206B00;

    private const uint SetMode = 0x40016B01;
    private const uint SetWordBits = 0x40016B03;
    private const uint SetSpeed = 0x40046B04;
    private const int LockExclusiveOrFail = 2 | 4;

    private readonly byte[] _path;
    private readonly SpiConnectionSettings _settings;
    private int _fd = -1;

    public SpidevDevice(string path, SpiConnectionSettings settings)
    {
        _path = Libc.PathBytes(path);
        _settings = settings;
        if (Connect() is not 0 and int errno)
        {
            throw DeviceNotReady.Refusal(Explain(path, errno), errno);
        }
    }

    public override SpiConnectionSettings ConnectionSettings => _settings;

    public bool HasFailed => _fd < 0;

    public static string PathOf(SpiConnectionSettings settings) => $"/dev/spidev{settings.BusId}.{settings.ChipSelectLine}";

    public override void Read(Span<byte> buffer) => Exchange([], buffer);

    public override void Write(ReadOnlySpan<byte> buffer) => Exchange(buffer, []);

    /// <summary>A failed transfer reads as zeros.</summary>
    public override void TransferFullDuplex(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(readBuffer.Length, writeBuffer.Length);
        Exchange(writeBuffer, readBuffer);
    }

    public bool TryReopen() => !HasFailed || Connect() == 0;

    protected override void Dispose(bool disposing)
    {
        Libc.Release(ref _fd);
        base.Dispose(disposing);
    }

    private static string ExplainAbsence(string path)
    {
        string folder = Path.GetDirectoryName(path) ?? "/dev";
        string[] others = Directory.Exists(folder)
            ? [.. Directory.GetFiles(folder, "spidev*").Order(StringComparer.Ordinal)]
            : [];
        return others.Length == 0
            ? $"{path} does not exist: SPI is not enabled. On a Raspberry Pi add dtparam=spi=on to /boot/firmware/config.txt " +
                "and reboot; on other boards enable the spidev overlay."
            : $"{path} does not exist; this board has {string.Join(", ", others)}. " +
                "Correct the bus and chip select, or enable that bus (dtparam=spi=on on a Raspberry Pi).";
    }

    private string Explain(string path, int errno) => errno switch
    {
        _ when Errno.IsAbsence(errno) => ExplainAbsence(path),
        _ when Errno.IsDenial(errno) => Errno.DenialMessage(path, "spi"),
        _ when errno == Errno.WouldBlock =>
            $"{path} is already in use. Stop the other node (`sudo systemctl stop ncc-node`), " +
            "and give each chip its own chip select.",
        Errno.Invalid => $"{path} refuses SPI mode {(int)_settings.Mode} at {_settings.ClockFrequency} Hz. " +
            "Use another bus: up to the Raspberry Pi 4, SPI1 has no mode 1 or 3.",
        _ => $"{path} cannot be used as an SPI device: {Errno.Describe(errno)}.",
    };

    private int Connect()
    {
        _fd = Libc.Open(_path, Libc.ReadWrite | Libc.CloseOnExec);
        int errno = _fd < 0 ? Errno.Last : Configure();
        if (errno != 0)
        {
            Libc.Release(ref _fd);
        }

        return errno;
    }

    private int Configure()
    {
        byte mode = (byte)_settings.Mode;
        byte wordBits = (byte)_settings.DataBitLength;
        int speedHz = _settings.ClockFrequency;

        // spidev lets any number of programs in, and two readers would each take half of a converter's frames.
        int errno = Errno.Of(Libc.Flock(_fd, LockExclusiveOrFail));
        errno = errno != 0 ? errno : Libc.Control(_fd, SetMode, ref mode);
        errno = errno != 0 ? errno : Libc.Control(_fd, SetWordBits, ref wordBits);
        return errno != 0 ? errno : Libc.Control(_fd, SetSpeed, ref speedHz);
    }

    private void Exchange(ReadOnlySpan<byte> send, Span<byte> receive)
    {
        // An empty span pins as null, which tells the kernel to send zeros or to drop what it receives.
        fixed (byte* sent = send, received = receive)
        {
            var transfer = new Transfer
            {
                Send = (ulong)sent,
                Receive = (ulong)received,
                Length = Math.Max(send.Length, receive.Length),
            };
            if (HasFailed || Libc.Control(_fd, OneTransfer, ref transfer) != 0)
            {
                Libc.Release(ref _fd);
                receive.Clear();
            }
        }
    }

    /// <summary>struct spi_ioc_transfer. The fields left at zero take the device's settings.</summary>
    [StructLayout(LayoutKind.Sequential, Size = 32)]
    internal struct Transfer
    {
        public ulong Send;
        public ulong Receive;
        public int Length;
    }
}
