using System.Text;
using System.Text.Json;
using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Mqtt;
using Ncc.Embedded.Outputs.Events;
using Ncc.Embedded.Tests.Support;

namespace Ncc.Embedded.Tests.Mqtt;

/// <summary>The channels' topics. scripts/service-test does the same with a real broker.</summary>
public sealed class CompanionTests : IDisposable
{
    private readonly ManualTime _time = new();
    private readonly List<Message> _messages = [];
    private readonly List<string> _warnings = [];
    private Companion _companion = null!;
    private EventRecords _node = null!;
    private bool _isBrokerUp = true;

    public void Dispose() => _companion.Dispose();

    [Fact]
    public void EachChannelHasATopicWithAWillOfItsOwn()
    {
        Start(["+25k", "a/#"]);
        Say("IO");
        Wait(100);
        Assert.Equal(["fault", "idle"], Said("ncc/roof/channels/%2B25k"));
        Assert.Equal(["fault", "occupied"], Said("ncc/roof/channels/a%2F%23"));
        Assert.All(
            _messages.Where(message => message.Text == "idle"),
            message => Assert.Equal((Retention.Brief, message.Topic), (message.Retention, message.Will)));
    }

    [Theory]
    [InlineData("fault")]
    [InlineData("silence")]
    [InlineData("no channels")]
    [InlineData("other channels")]
    [InlineData("stop")]
    public void NoMishapLeavesAChannelIdle(string mishap)
    {
        Start(ChannelRun.Names(40));
        Say(new string('I', 40));
        Wait(200);
        Assert.Equal("idle", Said("ncc/roof/channels/ch-40")[^1]);
        Action happen = mishap switch
        {
            "fault" => () => _companion.Step(_node.State(ChannelState.Fault, "bad-crc")),
            "silence" => () => Wait(2000),
            "no channels" => () => Wait(2000, () => _companion.Step(_node.State(ChannelState.Idle, ""))),
            "stop" => _companion.Dispose,
            _ => () => _companion.Step(new EventRecords("roof", [.. ChannelRun.Names(40).Reverse()], _time).Channels("II"u8)),
        };
        happen();
        Assert.All(ChannelRun.Names(40), name => Assert.Equal("fault", Said($"ncc/roof/channels/{name}")[^1]));
        Assert.Equal(mishap == "other channels" ? 1 : 0, _warnings.Count);
    }

    [Fact]
    public void AThousandFlickeringChannelsCostABoundedRateAndNoneIsLeftIdleOrRetained()
    {
        Start(ChannelRun.Names(1024));
        var random = new Random(1);
        Dictionary<string, int> places =
            ChannelRun.Names(1024).Index().ToDictionary(name => $"ncc/roof/channels/{name.Item}", name => name.Index);
        bool[] isIdle = new bool[1024];
        _messages.Clear();
        for (int ms = 0, read = 0; ms < 20_000; ms += 50, _time.Advance(50))
        {
            string letters = random.GetString("IO", 1024);
            Say(letters);
            foreach (Message message in _messages[read..].Where(message => places.ContainsKey(message.Topic)))
            {
                isIdle[places[message.Topic]] = message.Text == "idle";
            }

            read = _messages.Count;
            Assert.DoesNotContain(Enumerable.Range(0, 1024), channel => isIdle[channel] && letters[channel] != 'I');
        }

        Message[] sent = [.. _messages.Where(message => places.ContainsKey(message.Topic))];
        Assert.InRange(sent.Length, 4 * 1024, 20 * 500);
        Assert.Contains(sent, message => message.Text == "idle");
        Assert.All(sent, message => Assert.Equal((Retention.None, "ncc/roof/state"), (message.Retention, message.Will)));
    }

    [Fact]
    public void DiscoveryIsOptInAndIsRepeatedForABrokerThatWasAway()
    {
        Start(["a"]);
        Wait(500);
        Assert.All(_messages, message => Assert.StartsWith("ncc/", message.Topic));

        Start(["a-b", "a/b", "a_b", "é \"{{ 1 }}\"", .. ChannelRun.Names(40)], discovery: "ha");
        Wait(500);
        Message[] configs = [.. _messages.Where(message => message.Topic[0] == 'h')];
        Assert.Equal(45, configs.DistinctBy(message => message.Topic).Count());
        Assert.All(configs, message => Assert.Matches("^ha/binary_sensor/[a-zA-Z0-9_-]+/config$", message.Topic));
        Assert.All(configs, message => Assert.Equal(Retention.Lasting, message.Retention));
        JsonElement config = JsonElement.Parse(configs[4].Text);
        Assert.Equal("é \"{{ 1 }}\"", config.GetProperty("name").GetString());
        Assert.Equal(configs[4].Topic.Split('/')[2], config.GetProperty("unique_id").GetString());
        Assert.Equal(
            ["ncc/roof/state", config.GetProperty("state_topic").GetString()],
            config.GetProperty("availability").EnumerateArray().Select(entry => entry.GetProperty("topic").GetString()));

        _isBrokerUp = false;
        Wait(100);
        _isBrokerUp = true;
        Wait(1000);
        Assert.Equal(90, _messages.Count(message => message.Topic[0] == 'h'));
    }

    private void Start(string[] channels, string? discovery = null)
    {
        _node = new EventRecords("roof", channels, _time);
        var settings = new MqttSettings("roof", "ncc/roof", channels) { DiscoveryTopic = discovery };
        _companion = new Companion(settings, will => new Connection(this, will), _time, _warnings.Add);
        _companion.Step([]);
    }

    private void Say(string letters)
    {
        _companion.Step(_node.State(letters.Contains('O') ? ChannelState.Occupied : ChannelState.Idle, ""));
        _companion.Step(_node.Channels(Encoding.ASCII.GetBytes(letters)));
    }

    private string[] Said(string topic) =>
        [.. _messages.Where(message => message.Topic == topic).Select(message => message.Text)];

    private void Wait(int ms, Action? meanwhile = null)
    {
        for (int passedMs = 0; passedMs < ms; passedMs += 100)
        {
            _time.Advance(100);
            meanwhile?.Invoke();
            _companion.Step([]);
        }
    }

    private sealed record Message(string Topic, string Text, Retention Retention, string? Will);

    private sealed class Connection(CompanionTests test, string? will) : IConnection
    {
        public bool IsUp => test._isBrokerUp;

        public void Serve(bool mayConnect)
        {
        }

        public IPublisher Topic(string topic, Retention retention) =>
            new Publisher(test, new Message(topic, "", retention, will));

        public void Dispose()
        {
        }
    }

    private sealed class Publisher(CompanionTests test, Message blank) : IPublisher
    {
        public bool TryPublish(string message)
        {
            test._messages.AddRange(test._isBrokerUp ? [blank with { Text = message }] : []);
            return test._isBrokerUp;
        }
    }
}
