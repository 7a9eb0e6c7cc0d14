using System.Text.Json;
using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Drivers.Outputs;
using Ncc.Embedded.Mqtt;
using Ncc.Embedded.Outputs.Events;
using Ncc.Embedded.Tests.Support;

namespace Ncc.Embedded.Tests.Mqtt;

public sealed class EventRelayTests
{
    private const string Name = "roof \"A\"";

    private readonly ManualTime _time = new();
    private readonly Topic _states = new(), _events = new(), _transmissions = new();
    private readonly List<string> _warnings = [];
    private readonly EventRecords _node;
    private readonly EventRelay _relay;

    public EventRelayTests()
    {
        _node = new EventRecords(Name, [], _time);
        var topics = new NodeTopics(new StateTopic(_states, TimeSpan.Zero, _time), [], _events, _transmissions);
        _relay = new EventRelay(new MqttSettings(Name, "ncc/roof", []), topics, _time, _warnings.Add);
    }

    private IEnumerable<string?> Causes => _events.Lines.Select(line => JsonElement.Parse(line).GetProperty("fault").GetString());

    [Fact]
    public void TheStateIsFaultUntilTheNodeIsHeardAndIsThenRepeated()
    {
        Wait(100);
        for (int keepAlive = 0; keepAlive < 9; keepAlive++)
        {
            _relay.Step(_node.State(ChannelState.Idle, ""));
            Wait(EventOutput.KeepAliveMs);
        }

        Assert.Equal(["fault", "idle", "idle", "idle"], _states.Lines);
        Assert.Equal([null], Causes);
    }

    [Fact]
    public void SilenceIsAFaultAndOccupancyDoesNotBreakIt()
    {
        _relay.Step(_node.State(ChannelState.Idle, ""));
        Wait(2000);
        _relay.Step(_node.Occupancy(new StateCounts(1, 1, 0), TimeSpan.FromSeconds(2)));
        Assert.Equal("idle", _states.Lines[^1]);
        Wait(100);
        Assert.Equal("fault", _states.Lines[^1]);
        Assert.Collection(
            _events.Lines,
            line => Assert.Contains("\"state\":\"idle\"", line),
            line => Assert.Contains("\"occupancy\":0.5", line),
            line => Assert.Contains("\"fault\":\"silent\"", line));
    }

    [Fact]
    public void ANewCauseIsAnEventButTheSilenceAfterAStopIsNot()
    {
        _relay.Step(_node.State(ChannelState.Fault, "bad-crc"));
        _relay.Step(_node.State(ChannelState.Fault, "stopped"));
        Wait(5000);
        Assert.Equal(["bad-crc", "stopped"], Causes);
    }

    [Fact]
    public void WhatQueuedUpWhileTheRelayWasHeldUpIsNotPublished()
    {
        _relay.Step(_node.State(ChannelState.Occupied, ""));
        _time.Advance(60_000);
        _relay.Step(_node.State(ChannelState.Idle, ""));
        _relay.Step(_node.State(ChannelState.Idle, ""));
        Wait(100);
        _relay.Step(_node.State(ChannelState.Occupied, ""));
        Assert.Equal(["occupied", "fault", "occupied"], _states.Lines);
    }

    [Fact]
    public void ABusyPublisherGetsTheNewestStateAndNoBacklog()
    {
        _states.IsBusy = true;
        _relay.Step(_node.State(ChannelState.Idle, ""));
        _relay.Step(_node.State(ChannelState.Occupied, ""));
        _states.IsBusy = false;
        Wait(100);
        Assert.Equal(["occupied"], _states.Lines);
    }

    [Fact]
    public void ATransmissionGoesToATopicOfItsOwnAsItIs()
    {
        const string record = """{"type":"transmission","name":"roof \"A\"","sample":5,"channel":null}""";
        _relay.Step(System.Text.Encoding.UTF8.GetBytes(record));
        Assert.Equal([record], _transmissions.Lines);
        Assert.Empty(_events.Lines);
    }

    [Fact]
    public void AnotherNodesIdleAndOtherNoiseAreIgnoredWithOneWarning()
    {
        _relay.Step(new EventRecords("cellar", [], _time).State(ChannelState.Idle, ""));
        _relay.Step("idle"u8);
        _relay.Step("[1]"u8);
        _relay.Step("{\"name\":7}"u8);
        Assert.Equal(["fault"], _states.Lines);
        Assert.Empty(_events.Lines);
        Assert.Contains(Name, Assert.Single(_warnings));
    }

    private void Wait(int ms)
    {
        for (int passedMs = 0; passedMs < ms; passedMs += 100)
        {
            _time.Advance(100);
            _relay.Step([]);
        }
    }

    private sealed class Topic : IPublisher
    {
        public List<string> Lines { get; } = [];

        public bool IsBusy { get; set; }

        public bool TryPublish(string message)
        {
            Lines.AddRange(IsBusy ? [] : [message]);
            return !IsBusy;
        }
    }
}
