using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace Ncc.Embedded.Tests.Support;

/// <summary>Heimdall's I/Q server on a loopback port of its own. It answers each request with the next reply.</summary>
/// <remarks>Each connection first gets the two blocks that waited for it, for which the first reply stands.</remarks>
internal sealed class LoopbackKraken : IDisposable
{
    /// <summary>Among the replies: hang up straight after the one before.</summary>
    public static readonly byte[] HangUp = [];

    private readonly Socket _listener = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
    private readonly Queue<byte[]> _replies;
    private readonly byte[]? _queued;

    /// <summary>Holds the port, and refuses connections until <see cref="Start"/>.</summary>
    public LoopbackKraken(params byte[][] replies)
    {
        _replies = new Queue<byte[]>(replies);
        _queued = replies.FirstOrDefault();
        _listener.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        Port = ((IPEndPoint)_listener.LocalEndPoint!).Port;
    }

    public int Port { get; }

    public ConcurrentQueue<string> Requests { get; } = new();

    /// <summary>The requests are answered only while this is set.</summary>
    public ManualResetEventSlim Gate { get; } = new(true);

    public LoopbackKraken Start()
    {
        _listener.Listen();
        new Thread(Serve) { IsBackground = true }.Start();
        return this;
    }

    public void Dispose() => _listener.Dispose();

    private void Serve()
    {
        try
        {
            while (true)
            {
                using Socket client = _listener.Accept();
                Answer(client);
            }
        }
        catch (Exception error) when (error is SocketException or ObjectDisposedException)
        {
            // The test is over.
        }
    }

    // With no reply left it stays silent, as a server whose receiver has hung does.
    private void Answer(Socket client)
    {
        var request = new byte[64];
        int queuedBlocks = _queued is null ? 0 : 2;
        for (int count; (count = client.Receive(request, SocketFlags.None, out _)) > 0;)
        {
            Requests.Enqueue(Encoding.ASCII.GetString(request, 0, count));
            Gate.Wait();
            if (queuedBlocks-- > 0)
            {
                client.Send(_queued!, SocketFlags.None, out _);
            }
            else if (_replies.TryDequeue(out byte[]? reply))
            {
                client.Send(reply, SocketFlags.None, out _);
                if (_replies.TryPeek(out byte[]? next) && next == HangUp && _replies.TryDequeue(out _))
                {
                    return;
                }
            }
        }
    }
}
