using System.Text;
using System.Text.Json;
using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Outputs.Events;

namespace Ncc.Embedded.Mqtt;

/// <summary>Turns a node's events, and its silence, into the messages of two topics.</summary>
internal sealed class EventRelay(string nodeName, IPublisher states, IPublisher events, TimeProvider time, Action<string> warn)
{
    /// <summary>The cause that is given for a node that is not heard.</summary>
    public const string Silent = "silent";

    /// <summary>The state is repeated, to renew it before it expires and to restore it on a broker that has restarted.</summary>
    public static readonly TimeSpan RepeatPeriod = TimeSpan.FromSeconds(2);

    public static readonly TimeSpan LongestSilence = TimeSpan.FromMilliseconds(4 * EventOutput.KeepAliveMs);

    private static readonly string Fault = ChannelState.Fault.Name();

    private readonly EventRecords _records = new(nodeName, time);
    private (string State, string? Cause) _present = (Fault, Silent);
    private string? _published;
    private long _publishedTimestamp;
    private long _heardTimestamp;
    private long _stepTimestamp = time.GetTimestamp();
    private bool _isBehind;
    private bool _hasWarned;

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
            Change((Fault, Silent), Encoding.UTF8.GetString(_records.State(ChannelState.Fault, Silent)));
        }

        if (_present.State != _published || time.GetElapsedTime(_publishedTimestamp) >= RepeatPeriod)
        {
            _published = states.TryPublish(_present.State) ? _present.State : null;
            _publishedTimestamp = time.GetTimestamp();
        }
    }

    private static string? Field(string record, string name)
    {
        try
        {
            using var json = JsonDocument.Parse(record);
            return json.RootElement.TryGetProperty(name, out JsonElement field) ? field.GetString() : null;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return null;
        }
    }

    private void Hear(string record)
    {
        if (Field(record, "name") != nodeName)
        {
            WarnOfStranger();
        }
        else if (Field(record, "state") is string state)
        {
            _heardTimestamp = time.GetTimestamp();
            Change((state, Field(record, "fault")), record);
        }
        else
        {
            events.TryPublish(record);
        }
    }

    private void Change((string State, string? Cause) next, string record)
    {
        if (next != _present)
        {
            _present = next;
            events.TryPublish(record);
        }
    }

    private void WarnOfStranger()
    {
        if (!_hasWarned)
        {
            _hasWarned = true;
            warn($"events that are not from {nodeName} are ignored. Give this command the name that its node has.");
        }
    }
}
