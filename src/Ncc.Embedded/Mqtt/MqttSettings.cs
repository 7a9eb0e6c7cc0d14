namespace Ncc.Embedded.Mqtt;

/// <summary>What the companion publishes, and where.</summary>
/// <param name="NodeName">The node's name.</param>
/// <param name="NodeTopic">The topic above all of this node's.</param>
/// <param name="Channels">The names of its channels.</param>
internal sealed record MqttSettings(string NodeName, string NodeTopic, IReadOnlyList<string> Channels)
{
    /// <summary>MQTT gives a connection one will, so up to this many channels get a connection each.</summary>
    public int ChannelConnections { get; init; } = 32;

    /// <summary>Home Assistant's discovery prefix; null if it is not wanted.</summary>
    public string? DiscoveryTopic { get; init; }

    public string StateTopic => $"{NodeTopic}/state";

    public string ChannelTopic(string channel) => $"{NodeTopic}/channels/{Uri.EscapeDataString(channel)}";
}
