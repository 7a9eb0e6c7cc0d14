using Ncc.Embedded.Mqtt;

namespace Ncc.Embedded.Configuration;

/// <summary>The keys of the MQTT companion.</summary>
internal static class MqttKeys
{
    public static readonly Key<string?> Topic = TopicKey("mqtt.topic", "site/ncc");

    // The library waits with select(2), which takes 1,024 descriptors, and a connection needs three.
    public static readonly Key<int?> ChannelConnections = Key.Integer("mqtt.channelConnections", 0, 256);
    public static readonly Key<bool?> HomeAssistant = Key.Flag("mqtt.homeAssistant");
    public static readonly Key<string?> DiscoveryTopic = TopicKey("mqtt.discoveryTopic", "homeassistant");

    public static readonly Key[] All = [Topic, ChannelConnections, HomeAssistant, DiscoveryTopic];

    public static MqttSettings Read(Settings settings)
    {
        // Percent-encoding keeps any name to one level, and free of wildcards.
        string name = SensingKeys.NodeName(settings);
        string topic = $"{settings.Get(Topic)?.TrimEnd('/') ?? "ncc"}/{Uri.EscapeDataString(name)}";
        string discovery = settings.Get(DiscoveryTopic)?.TrimEnd('/') ?? "homeassistant";
        var defaults = new MqttSettings(name, topic, [.. ChannelKeys.Read(settings).Select(channel => channel.Name)]);
        return defaults with
        {
            ChannelConnections = settings.Get(ChannelConnections) ?? defaults.ChannelConnections,
            DiscoveryTopic = settings.Get(HomeAssistant) == true ? discovery : null,
        };
    }

    private static Key<string?> TopicKey(string name, string example) => new(
        name,
        $"a topic such as {example}, with no + or # in it and no $ at its start",
        text => text.StartsWith('$') || text.Any(letter => letter is '+' or '#' || char.IsControl(letter)) ? null : text);
}
