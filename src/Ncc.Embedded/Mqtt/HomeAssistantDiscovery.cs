using System.Buffers;
using System.Text;
using System.Text.Json;

namespace Ncc.Embedded.Mqtt;

/// <summary>
/// Announces an occupancy sensor for the node and one for each channel, as Home Assistant's MQTT binary sensor describes them.
/// </summary>
internal sealed class HomeAssistantDiscovery(MqttSettings settings, IConnection connection)
{
    private const int MostPerStep = 16;

    // "None" makes the state unknown. Any other word would be ignored, and leave the last state standing.
    private const string StateTemplate = "{{ 'ON' if value == 'occupied' else 'OFF' if value == 'idle' else 'None' }}";
    private const string AvailabilityTemplate = "{{ 'online' if value in ['idle', 'occupied'] else 'offline' }}";

    private int _announced;

    /// <summary>Sends the next few. They are retained, and sent again after each loss, in case the broker forgot.</summary>
    public void Step()
    {
        _announced = connection.IsUp ? _announced : 0;
        int end = Math.Min(_announced + MostPerStep, settings.Channels.Count + 1);
        while (_announced < end && Announce(_announced == 0 ? null : settings.Channels[_announced - 1]))
        {
            _announced++;
        }
    }

    // An id may hold only letters, digits, _ and -. Two topics never give the same one.
    private static string IdOf(string topic) => string.Concat(Encoding.UTF8.GetBytes(topic)
        .Select(code => char.IsAsciiLetterOrDigit((char)code) ? $"{(char)code}" : code == '/' ? "-" : $"_{code:X2}"));

    private bool Announce(string? channel)
    {
        string topic = channel is null ? settings.StateTopic : settings.ChannelTopic(channel);
        return connection.Topic($"{settings.DiscoveryTopic}/binary_sensor/{IdOf(topic)}/config", Retention.Lasting)
            .TryPublish(Describe(channel ?? (settings.Channels.Count == 0 ? "Band" : "Any channel"), topic));
    }

    private string Describe(string name, string topic)
    {
        var bytes = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(bytes))
        {
            json.WriteStartObject();
            json.WriteString("name", name);
            json.WriteString("unique_id", IdOf(topic));
            json.WriteString("device_class", "occupancy");
            json.WriteString("state_topic", topic);
            json.WriteString("value_template", StateTemplate);
            json.WriteNumber("expire_after", StateTopic.LifeSeconds);
            WriteAvailability(json, topic);
            json.WriteStartObject("device");
            json.WriteString("identifiers", IdOf(settings.NodeTopic));
            json.WriteString("name", settings.NodeName);
            json.WriteString("model", "ncc-node");
            json.WriteEndObject();
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(bytes.WrittenSpan);
    }

    // The node's own topic always has a will, which a channel's may not.
    private void WriteAvailability(Utf8JsonWriter json, string topic)
    {
        json.WriteString("availability_mode", "all");
        json.WriteStartArray("availability");
        foreach (string watched in new[] { settings.StateTopic, topic }.Distinct())
        {
            json.WriteStartObject();
            json.WriteString("topic", watched);
            json.WriteString("value_template", AvailabilityTemplate);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }
}
