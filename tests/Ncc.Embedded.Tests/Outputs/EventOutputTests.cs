using System.Text.Json;
using Ncc.Embedded.Core.Sensing;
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
    public void AReceiverThatComesLateHearsThePresentStateUnderAnyName()
    {
        const string name = "a \"b\" \\ +/# $(c)\né";
        using var output = new EventOutput(new EventSettings(_socket, name), _run);
        output.Write(Reports.Occupied, []);
        using var listener = new DatagramListener(_socket);
        Assert.Equal(name, JsonElement.Parse(listener.NextWith("occupied")).GetProperty("name").GetString());
    }
}
