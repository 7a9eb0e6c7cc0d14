using System.Text.Json;
using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Core.Text;
using Ncc.Embedded.Core.Transmissions;
using Ncc.Embedded.Drivers.Outputs;
using Ncc.Embedded.Outputs.Printing;

namespace Ncc.Embedded.Outputs.Events;

/// <summary>The JSON of a node's events. Each record is valid until the next is made.</summary>
internal sealed class EventRecords
{
    private readonly string _name;
    private readonly TimeProvider _time;
    private readonly TextBuffer _text;

    public EventRecords(string nodeName, IReadOnlyList<string> channels, TimeProvider time)
    {
        _name = JsonEncodedText.Encode(nodeName).Value;
        _time = time;
        _text = new TextBuffer(256 + _name.Length + Math.Max(channels.Count, TransmissionFields.MaxBytes));

        // 64-bit FNV-1a.
        ulong hash = string.Join('\n', channels).Aggregate(0xCBF29CE484222325, (sum, letter) => (sum ^ letter) * 0x100000001B3);
        Plan = $"{hash:x16}";
    }

    /// <summary>Stands for the channels' names in their order, so that a receiver can tell if it has others.</summary>
    public string Plan { get; }

    /// <param name="state">The present state.</param>
    /// <param name="cause">The name of a fault's cause, or empty.</param>
    public ReadOnlySpan<byte> State(ChannelState state, string cause)
    {
        Begin("state");
        return _text.Add($",\"state\":\"{state.Name()}\"").AddFault(cause).Add("}").Bytes;
    }

    public ReadOnlySpan<byte> Occupancy(StateCounts counts, TimeSpan period)
    {
        Begin("occupancy");
        _text.Add($",\"seconds\":{period.TotalSeconds:F3},\"idle\":{counts.Idle},\"occupied\":{counts.Occupied}");
        return double.IsNaN(counts.Occupancy)
            ? _text.Add($",\"faulted\":{counts.Faulted},\"occupancy\":null}}").Bytes
            : _text.Add($",\"faulted\":{counts.Faulted},\"occupancy\":{counts.Occupancy:G6}}}").Bytes;
    }

    /// <summary>Only for the companion, which turns it into a message for each channel.</summary>
    public ReadOnlySpan<byte> Channels(ReadOnlySpan<byte> letters) =>
        Open("channels").Add($",\"plan\":\"{Plan}\",\"states\":\"").Add(letters).Add("\"}").Bytes;

    public ReadOnlySpan<byte> Transmission(TransmissionFields fields, in Transmission heard)
    {
        fields.AppendJson(Open("transmission"), heard);
        return _text.Add("}").Bytes;
    }

    private void Begin(string type) => Open(type).Add($",\"time\":\"{_time.GetUtcNow().UtcDateTime}\"");

    private TextBuffer Open(string type)
    {
        _text.Clear();
        return _text.Add($"{{\"type\":\"{type}\",\"name\":\"{_name}\"");
    }
}
