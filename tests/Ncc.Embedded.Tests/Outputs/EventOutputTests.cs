using System.Text.Json;
using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Core.Transmissions;
using Ncc.Embedded.Outputs.Events;
using Ncc.Embedded.Tests.Support;

namespace Ncc.Embedded.Tests.Outputs;

public sealed class EventOutputTests
{
    private const string Start = "\"name\":\"roof\",\"time\":\"2024-10-04T00:00:00.000Z\"";

    private readonly ManualTime _time = new();
    private readonly string _socket = $"@ncc-test-{Guid.NewGuid():N}";
    private readonly RunContext _run;

    public EventOutputTests() => _run = new RunContext { Options = new SensingOptions { Time = _time, StallTimeoutMs = 5000 } };

    [LinuxFact]
    public void ChangesKeepAlivesAndOccupancyArriveInOrder()
    {
        using var listener = new DatagramListener(_socket);
        using var output = new EventOutput(new EventSettings(_socket, "roof", OccupancyPeriodMs: 1000), _run);
        Assert.Equal($$"""{"type":"state",{{Start}},"state":"fault","fault":"starting"}""", listener.Next());
        Array.ForEach(
            [Reports.BadCrc, Reports.Occupied, Reports.Idle, Reports.Idle, Reports.Idle], report => _run.Totals.Count(report));
        output.Write(Reports.Idle, []);
        Assert.Equal($$"""{"type":"state",{{Start}},"state":"idle","fault":null}""", listener.Next());

        _time.Advance(1000);
        Assert.Equal(
            $$"""{"type":"occupancy",{{Start}},"seconds":1.000,"idle":3,"occupied":1,"faulted":1,"occupancy":0.25}""",
            listener.NextWith("occupancy"));
        _time.Advance(1000);
        Assert.EndsWith("\"idle\":0,\"occupied\":0,\"faulted\":0,\"occupancy\":null}", listener.NextWith("occupancy"));
        _time.Advance(EventOutput.KeepAliveMs);
        Assert.EndsWith("\"state\":\"idle\",\"fault\":null}", listener.Next());

        output.Stop();
        Assert.EndsWith("\"state\":\"fault\",\"fault\":\"stopped\"}", listener.NextWith("stopped"));
        Assert.Equal(0, _run.Totals.AllocatedBytes);
    }

    [LinuxFact]
    public void ChannelsFollowEachChangeAndAreFaultAtTheEnd()
    {
        using var listener = new DatagramListener(_socket);
        RunContext run = ChannelRun.Of(_time, "a", "b");
        using var output = new EventOutput(new EventSettings(_socket, "roof"), run);
        foreach (string letters in new[] { "OI", "OO", "II" })
        {
            output.Write(run.Hear(letters), []);
            listener.NextWith($"\"states\":\"{letters}\"}}");
        }

        _time.Advance(EventOutput.KeepAliveMs);
        Assert.EndsWith("\"II\"}", listener.NextWith("states"));
        output.Stop();
        Assert.EndsWith("\"FF\"}", listener.NextWith("states"));
    }

    [LinuxFact]
    public void TransmissionsWaitForASlowReceiverAndAreCountedIfTooManyDo()
    {
        using var listener = new DatagramListener(_socket);
        RunContext run = ChannelRun.Of(_time, "a \"b\"");
        using IOutput output = new EventOutput(new EventSettings(_socket, "roof"), run);
        output.Begin(new SourceInfo { Name = "radio", Format = "cu8", Antennas = 1, RateHz = 1e6, Kind = InputKind.Device }, 64);
        for (int sample = 0; sample < 2000; sample++)
        {
            output.WriteTransmission(new Transmission { Sample = sample, LowCycles = 0.1, HighCycles = 0.2, Channel = 0 });
        }

        // Time stands still, so only the first burst may leave.
        Assert.InRange(run.Totals.DroppedReports, 2000 - 1024 - 32, 2000 - 1024);
        JsonElement[] heard = [.. Enumerable.Range(0, 20).Select(_ => JsonElement.Parse(Next()))];
        Assert.Equal(Enumerable.Range(0, 20), heard.Select(record => record.GetProperty("sample").GetInt32()));
        Assert.Equal(150_000, heard[0].GetProperty("frequencyHz").GetDouble());
        Assert.Equal("a \"b\"", heard[0].GetProperty("channel").GetString());

        string Next()
        {
            _time.Advance(10);
            return listener.NextWith("transmission");
        }
    }

    [LinuxFact]
    public void AReceiverThatComesLateHearsThePresentStateUnderAnyName()
    {
        const string name = "a \"b\" \\ +/# $(c)\né";
        using var output = new EventOutput(new EventSettings(_socket, name), _run);
        output.Write(Reports.Occupied, []);
        using var listener = new DatagramListener(_socket);
        Assert.Equal(name, JsonElement.Parse(listener.NextWith("occupied")).GetProperty("name").GetString());
    }
}
