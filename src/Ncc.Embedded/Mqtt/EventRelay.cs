using System.Text;
using System.Text.Json;
using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Drivers.Outputs;
using Ncc.Embedded.Outputs.Events;

namespace Ncc.Embedded.Mqtt;

internal sealed record NodeTopics(StateTopic State, StateTopic[] Channels, IPublisher Events, IPublisher Transmissions);

/// <summary>Turns a node's events, and its silence, into the messages of its topics.</summary>
internal sealed class EventRelay(MqttSettings settings, NodeTopics topics, TimeProvider time, Action<string> warn)
{
    /// <summary>The cause that is given for a node that is not heard.</summary>
    public const string Silent = "silent";

    public static readonly TimeSpan LongestSilence = TimeSpan.FromMilliseconds(4 * EventOutput.KeepAliveMs);

    private readonly EventRecords _records = new(settings.NodeName, settings.Channels, time);
    private readonly HashSet<string> _warnings = [];
    private (ChannelState State, string? Cause) _present = (ChannelState.Fault, Silent);
    private long _heardTimestamp;

    // A letter for each channel, or none while they are not known.
    private string _letters = "";
    private long _lettersTimestamp;
    private long _stepTimestamp = time.GetTimestamp();
    private bool _isBehind;

    /// <summary>Takes the next datagram, or an empty one if none is waiting. Call it several times a second.</summary>
    public void Step(ReadOnlySpan<byte> datagram)
    {
        // What queued up while this process was itself held up is too old to publish.
        _isBehind = !datagram.IsEmpty && (_isBehind || time.GetElapsedTime(_stepTimestamp) > LongestSilence);
        _stepTimestamp = time.GetTimestamp();
        if (!datagram.IsEmpty && !_isBehind)
        {
            Hear(Encoding.UTF8.GetString(datagram));
        }

        // A node that has said that it stopped has explained its silence.
        bool isExpected = _present.Cause == Silent || _present.Cause == FaultCause.Stopped.Name();
        if (!isExpected && time.GetElapsedTime(_heardTimestamp) > LongestSilence)
        {
            Change((ChannelState.Fault, Silent), Encoding.UTF8.GetString(_records.State(ChannelState.Fault, Silent)));
        }

        Publish(_present.State);
    }

    /// <summary>Says <c>fault</c> everywhere, since some topics have no will to say it.</summary>
    public void Stop() => Publish(ChannelState.Fault);

    private static Dictionary<string, string?> TextFields(string record)
    {
        Dictionary<string, string?> fields = [];
        try
        {
            using var json = JsonDocument.Parse(record);
            foreach (JsonProperty field in json.RootElement.EnumerateObject())
            {
                fields[field.Name] = field.Value.ValueKind == JsonValueKind.String ? field.Value.GetString() : null;
            }

            return fields;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return [];
        }
    }

    private void Publish(ChannelState state)
    {
        topics.State.Offer(state);
        _letters = state == ChannelState.Fault || time.GetElapsedTime(_lettersTimestamp) > LongestSilence ? "" : _letters;
        for (int channel = 0; channel < topics.Channels.Length; channel++)
        {
            int letter = channel < _letters.Length ? _letters[channel] : StateLetters.Fault;
            topics.Channels[channel].Offer(StateLetters.StateOf(letter));
        }
    }

    private void Hear(string record)
    {
        Dictionary<string, string?> fields = TextFields(record);
        switch (fields.GetValueOrDefault("type"))
        {
            case var _ when fields.GetValueOrDefault("name") != settings.NodeName:
                WarnOnce($"events that are not from {settings.NodeName} are ignored. Give this command its node's name.");
                break;
            case "state":
                _heardTimestamp = time.GetTimestamp();
                ChannelState state = Array.Find(
                    [ChannelState.Idle, ChannelState.Occupied], known => known.Name() == fields.GetValueOrDefault("state"));
                Change((state, fields.GetValueOrDefault("fault")), record);
                break;
            case "channels" when fields.GetValueOrDefault("plan") == _records.Plan:
                (_letters, _lettersTimestamp) = (fields.GetValueOrDefault("states") ?? "", time.GetTimestamp());
                break;
            case "channels":
                _letters = "";
                WarnOnce("the node has other channels than this command, so each says fault. Restart both with one profile.");
                break;
            case "transmission":
                topics.Transmissions.TryPublish(record);
                break;
            default:
                topics.Events.TryPublish(record);
                break;
        }
    }

    private void Change((ChannelState State, string? Cause) next, string record)
    {
        if (next != _present)
        {
            _present = next;
            topics.Events.TryPublish(record);
        }
    }

    private void WarnOnce(string warning)
    {
        if (_warnings.Add(warning))
        {
            warn(warning);
        }
    }
}
