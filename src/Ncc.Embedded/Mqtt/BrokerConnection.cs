namespace Ncc.Embedded.Mqtt;

/// <summary>Makes a new client whenever the last has failed.</summary>
internal sealed class BrokerConnection(BrokerOptions options, string? willTopic, TimeProvider time, Action<string> complain)
    : IConnection
{
    private static readonly TimeSpan RetryPause = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan LongestGreeting = TimeSpan.FromSeconds(20);

    private MosquittoClient? _client;
    private long? _triedTimestamp;

    public bool IsUp => _client?.IsUp == true;

    private TimeSpan SinceTried => _triedTimestamp is long tried ? time.GetElapsedTime(tried) : TimeSpan.MaxValue;

    public void Serve(bool mayConnect)
    {
        if (_client is null && mayConnect && SinceTried >= RetryPause)
        {
            _triedTimestamp = time.GetTimestamp();
            _client = new MosquittoClient(options, willTopic);
        }

        // The kernel bounds the opening of a socket. Nothing else would end a TLS handshake that is never answered.
        bool isIgnored = _client is { IsOpening: false, IsUp: false } && SinceTried > LongestGreeting;
        if ((_client?.Serve() ?? (isIgnored ? "It does not answer" : null)) is string trouble)
        {
            complain($"the broker {options.Host}:{options.Port}: {trouble.TrimEnd('.')}. It is tried again until it works.");
            Dispose();
        }
    }

    public IPublisher Topic(string topic, Retention retention) => new Publisher(this, topic, retention);

    public void Dispose()
    {
        _client?.Dispose();
        _client = null;
    }

    private sealed class Publisher(BrokerConnection connection, string topic, Retention retention) : IPublisher
    {
        public bool TryPublish(string message) => connection._client?.TryPublish(topic, message, retention) == true;
    }
}
