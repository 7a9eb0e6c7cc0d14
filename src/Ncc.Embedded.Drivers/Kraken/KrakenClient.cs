using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Drivers.Linux;

namespace Ncc.Embedded.Drivers.Kraken;

/// <summary>Fetches blocks from Heimdall's I/Q server in short steps, and reconnects for ever. No step allocates.</summary>
internal sealed class KrakenClient(KrakenSettings settings, TimeProvider time) : IPayload, IDisposable
{
    private const int ConnectMs = 400;
    private const int PollMs = 100;

    // Heimdall has two buffers. While nobody fetches them it keeps what is in them, and drops the newer blocks.
    private const int ServerBuffers = 2;

    private readonly TcpLink _link = new(settings.Host, settings.Port);
    private readonly Backoff _backoff = new();
    private readonly byte[] _headerBytes = new byte[KrakenHeader.Bytes];
    private readonly byte[] _payload =
        GC.AllocateUninitializedArray<byte>(settings.MaxBlockFrames * settings.Antennas * 2 * sizeof(float), pinned: true);

    private int _oldBlocks;
    private long _receivedBytes;
    private long _askedTimestamp;
    private long _heardTimestamp;

    // The last moment when the block had not begun to arrive. It may have lain in the socket since.
    private long _awaitedTimestamp;

    /// <summary>Valid once <see cref="HasHeader"/>, and after a step that gave <see cref="FaultCause.BadFrame"/>.</summary>
    public KrakenHeader Header { get; private set; }

    public bool HasHeader => _receivedBytes >= KrakenHeader.Bytes;

    public bool HasBlock => HasHeader && _receivedBytes == KrakenHeader.Bytes + Header.PayloadBytes;

    /// <summary>A block that does not fit is received and thrown away, which keeps the stream in step.</summary>
    public bool Fits => Header.PayloadBytes <= _payload.Length;

    public long HeaderTimestamp { get; private set; }

    /// <summary>The server did not have the block ready when it was asked for.</summary>
    public bool WasAwaited =>
        time.GetElapsedTime(_askedTimestamp, HeaderTimestamp).TotalMilliseconds >= Header.DurationMs / 10;

    /// <summary>The block may have lain in the server since before the connection, or during a pause of the node's.</summary>
    public bool WasQueued => _oldBlocks > 0;

    /// <summary>What the block has left of its duration and <see cref="KrakenSettings.MaxAgeMs"/>.</summary>
    public double TimeLeftMs => Header.DurationMs + settings.MaxAgeMs - time.GetElapsedTime(_awaitedTimestamp).TotalMilliseconds;

    /// <summary>Connects, asks for the next block, or receives a part of it, in about half a second at most.</summary>
    public FaultCause Step()
    {
        if (!_link.IsConnected)
        {
            Thread.Sleep(_backoff.NextDelayMs());
            _oldBlocks = ServerBuffers;
            return _link.Connect(ConnectMs) ? Ask("streaming"u8) : FaultCause.Disconnected;
        }

        if (HasBlock)
        {
            _backoff.Reset();
            _oldBlocks = TimeLeftMs < 0 ? ServerBuffers : Math.Max(0, _oldBlocks - 1);
            return Ask("IQDownload"u8);
        }

        return Receive();
    }

    public Span<byte> Fetch(long offset, int bytes) => _payload.AsSpan((int)offset, bytes);

    public void Dispose()
    {
        // The server dies of SIGPIPE if it sends to a closed connection.
        for (long endMs = Environment.TickCount64 + settings.FinishMs;
            _link.IsConnected && !HasBlock && Environment.TickCount64 < endMs;)
        {
            Receive();
        }

        if (_link.IsConnected)
        {
            _link.Send("q"u8);
        }

        _link.Dispose();
    }

    private FaultCause Ask(ReadOnlySpan<byte> command)
    {
        _receivedBytes = 0;
        _awaitedTimestamp = _askedTimestamp = _heardTimestamp = time.GetTimestamp();
        return _link.Send(command) ? FaultCause.None : Drop(FaultCause.Disconnected);
    }

    private FaultCause Receive()
    {
        long start = time.GetTimestamp();
        int count = _link.Receive(Room(), PollMs);
        if (count <= 0)
        {
            _awaitedTimestamp = _receivedBytes == 0 ? start : _awaitedTimestamp;
            bool isGone = count < 0 || time.GetElapsedTime(_heardTimestamp).TotalMilliseconds > settings.TimeoutMs;
            return isGone ? Drop(FaultCause.Disconnected) : FaultCause.None;
        }

        _heardTimestamp = time.GetTimestamp();
        _receivedBytes += count;
        if (_receivedBytes == KrakenHeader.Bytes)
        {
            (Header, HeaderTimestamp) = (new KrakenHeader(_headerBytes), _heardTimestamp);
        }

        return HasHeader && !Header.IsSound ? Drop(FaultCause.BadFrame) : FaultCause.None;
    }

    private Span<byte> Room()
    {
        long held = _receivedBytes - KrakenHeader.Bytes;
        return !HasHeader ? _headerBytes.AsSpan((int)_receivedBytes)
            : Fits ? _payload.AsSpan((int)held..(int)Header.PayloadBytes)
            : _payload.AsSpan(0, (int)Math.Min(_payload.Length, Header.PayloadBytes - held));
    }

    private FaultCause Drop(FaultCause cause)
    {
        _link.Close();
        _receivedBytes = 0;
        return cause;
    }
}
