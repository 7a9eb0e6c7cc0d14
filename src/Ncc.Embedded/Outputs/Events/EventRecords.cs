using System.Text.Json;
using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Core.Text;
using Ncc.Embedded.Drivers.Outputs;

namespace Ncc.Embedded.Outputs.Events;

/// <summary>The JSON of a node's events. Each record is valid until the next is made.</summary>
internal sealed class EventRecords
{
    private readonly string _name;
    private readonly TimeProvider _time;
    private readonly TextBuffer _text;

    public EventRecords(string nodeName, TimeProvider time)
    {
        _name = JsonEncodedText.Encode(nodeName).Value;
        _time = time;
        _text = new TextBuffer(256 + _name.Length);
    }

    /// <param name="state">The present state.</param>
    /// <param name="cause">The name of a fault's cause, or empty.</param>
    public ReadOnlySpan<byte> State(ChannelState state, string cause)
    {
        Begin("state");
        string quote = cause == "" ? "" : "\"";
        return _text.Add($",\"state\":\"{state.Name()}\",\"fault\":{quote}{(cause == "" ? "null" : cause)}{quote}}}").Bytes;
    }

    public ReadOnlySpan<byte> Occupancy(StateCounts counts, TimeSpan period)
    {
        Begin("occupancy");
        _text.Add($",\"seconds\":{period.TotalSeconds:F3},\"idle\":{counts.Idle},\"occupied\":{counts.Occupied}");
        return double.IsNaN(counts.Occupancy)
            ? _text.Add($",\"faulted\":{counts.Faulted},\"occupancy\":null}}").Bytes
            : _text.Add($",\"faulted\":{counts.Faulted},\"occupancy\":{counts.Occupancy:G6}}}").Bytes;
    }

    private void Begin(string type)
    {
        _text.Clear();
        _text.Add($"{{\"type\":\"{type}\",\"name\":\"{_name}\",\"time\":\"{_time.GetUtcNow().UtcDateTime}\"");
    }
}
