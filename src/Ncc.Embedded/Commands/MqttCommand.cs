using System.CommandLine;
using Ncc.Embedded.Configuration;
using Ncc.Embedded.Drivers.Linux;
using Ncc.Embedded.Mqtt;
using Ncc.Embedded.Outputs.Events;

namespace Ncc.Embedded.Commands;

/// <summary>The companion process that keeps the network, and all that it allocates, out of the node.</summary>
internal static class MqttCommand
{
    private const int PollMs = 100;
    private const int MaxEventBytes = 64 * 1024;

    public static Command Create(Host host)
    {
        var command = new Command("mqtt", "Pass a running node's events to an MQTT broker, through mosquitto_pub.");
        var options = new SettingOptions(command, needsProfile: true);
        command.SetAction(parsed => Run(host, options.Load(parsed, host)));
        return command;
    }

    private static int Run(Host host, Settings settings)
    {
        EventSettings node = WatchKeys.Events(settings)
            ?? throw settings.Refuse(WatchKeys.EventSocket, "missing. Give the node and this command the same socket path.");
        using var socket = new DatagramSocket(node.Socket);
        socket.Bind();
        host.StopOnSignal();

        string topic = WatchKeys.NodeTopic(settings);
        using var state = MosquittoPublisher.OfState($"{topic}/state", host);
        using var events = MosquittoPublisher.OfEvents($"{topic}/events", host);
        var relay = new EventRelay(node.NodeName, state, events, host.Time, host.Streams.Warn);
        byte[] buffer = new byte[MaxEventBytes];
        while (!host.Stop.IsSet)
        {
            relay.Step(socket.Receive(buffer, PollMs));
        }

        return ExitCode.Done;
    }
}
