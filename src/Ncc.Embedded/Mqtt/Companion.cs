namespace Ncc.Embedded.Mqtt;

/// <summary>Lays a node's topics out on connections, so that no <c>idle</c> is retained where no will would replace it.</summary>
internal sealed class Companion : IDisposable
{
    // 1,024 channels are then repeated every 4.1 s, well within a state's life, and cost 250 to 750 messages a second.
    private static readonly TimeSpan HoldPerChannel = TimeSpan.FromMilliseconds(4);
    private static readonly TimeSpan ServePeriod = TimeSpan.FromMilliseconds(50);

    private readonly List<IConnection> _connections = [];
    private readonly TimeProvider _time;
    private readonly EventRelay _relay;
    private readonly HomeAssistantDiscovery? _discovery;
    private long _servedTimestamp;

    /// <param name="settings">What to publish.</param>
    /// <param name="connect">Makes a connection, with a will on the topic that it is given.</param>
    /// <param name="time">The clock.</param>
    /// <param name="warn">Takes a warning.</param>
    public Companion(MqttSettings settings, Func<string?, IConnection> connect, TimeProvider time, Action<string> warn)
    {
        _time = time;
        IConnection state = Open(settings.StateTopic), events = Open(null);
        bool hasWills = settings.Channels.Count <= settings.ChannelConnections;
        IPublisher[] channels = [.. settings.Channels.Select(settings.ChannelTopic)
            .Select(topic => hasWills ? Open(topic).Topic(topic, Retention.Brief) : state.Topic(topic, Retention.None))];
        var topics = new NodeTopics(
            new StateTopic(state.Topic(settings.StateTopic, Retention.Brief), TimeSpan.Zero, time),
            [.. channels.Select(channel => new StateTopic(channel, channels.Length * HoldPerChannel, time))],
            events.Topic($"{settings.NodeTopic}/events", Retention.None),
            events.Topic($"{settings.NodeTopic}/transmissions", Retention.None));
        _relay = new EventRelay(settings, topics, time, warn);
        _discovery = settings.DiscoveryTopic is null ? null : new HomeAssistantDiscovery(settings, events);

        IConnection Open(string? willTopic)
        {
            _connections.Add(connect(willTopic));
            return _connections[^1];
        }
    }

    /// <summary>Takes the next datagram, or an empty one if none is waiting. Call it several times a second.</summary>
    public void Step(ReadOnlySpan<byte> datagram)
    {
        _relay.Step(datagram);
        if (_time.GetElapsedTime(_servedTimestamp) >= ServePeriod)
        {
            _servedTimestamp = _time.GetTimestamp();
            // One connection is enough to find out that the broker is away.
            IConnection first = _connections[0];
            _connections.ForEach(connection => connection.Serve(mayConnect: connection == first || first.IsUp));
            _discovery?.Step();
        }
    }

    public void Dispose()
    {
        _relay.Stop();
        _connections.ForEach(connection => connection.Dispose());
    }
}
