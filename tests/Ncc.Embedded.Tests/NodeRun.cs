using System.Text.Json;
using Microsoft.Extensions.Configuration;
using Ncc.Embedded.Commands;
using Ncc.Embedded.Drivers.Virtual;
using Ncc.Embedded.Outputs.Printing;
using Ncc.Embedded.Tests.Support;

namespace Ncc.Embedded.Tests;

/// <summary>Runs a command of ncc-node in this process, on a thread of its own.</summary>
internal sealed class NodeRun(params object[] args) : IDisposable
{
    private Host? _host;
    private Thread? _thread;

    public static string VirtualProfile { get; } = Repository.PathOf("boards/virtual.json");

    /// <summary>The environment, by key: <c>["scene.paced"] = "false"</c>.</summary>
    public Dictionary<string, string?> Variables { get; } = [];

    /// <summary>The rest of the environment, by name.</summary>
    public Dictionary<string, string?> OtherVariables { get; } = [];

    public CapturedStream Output { get; init; } = new(1 << 16);

    public CapturedStream Error { get; } = new(1 << 16);

    public byte[] Input { get; init; } = [];

    public bool IsTerminal { get; init; }

    public TimeProvider Time { get; init; } = TimeProvider.System;

    public Action<VirtualBoard>? VirtualBoardMade { get; set; }

    public int ExitCode { get; private set; } = -1;

    /// <summary>The whole records printed so far with <c>--output jsonl</c>.</summary>
    public JsonElement[] Records => [.. Output.Text.Split('\n')[..^1].Select(line => JsonElement.Parse(line))];

    public JsonElement[] Windows => [.. Records.Where(record => record.GetProperty("type").ValueEquals("window"))];

    public JsonElement Summary => Assert.Single(Records, record => record.GetProperty("type").ValueEquals("summary"));

    /// <summary>Runs a command to its end.</summary>
    public static NodeRun Of(params object[] args) => new NodeRun(args).Finish();

    public NodeRun Start()
    {
        IConfiguration variables = new ConfigurationBuilder()
            .AddInMemoryCollection(Variables.Select(pair => KeyValuePair.Create(pair.Key.Replace('.', ':'), pair.Value))).Build();
        _host = new Host(new StandardStreams(Output, Error, IsTerminal, IsTerminal), variables)
        {
            OpenStandardInput = () => new MemoryStream(Input),
            GetVariable = name => OtherVariables.GetValueOrDefault(name),
            Time = Time,
            VirtualBoardMade = VirtualBoardMade,
        };
        string[] words = Array.ConvertAll(args, arg => FormattableString.Invariant($"{arg}"));
        _thread = new Thread(() => ExitCode = CommandLine.Run(words, _host)) { IsBackground = true };
        _thread.Start();
        return this;
    }

    /// <summary>Waits for the command to end, starting it if need be.</summary>
    public NodeRun Finish()
    {
        Assert.True((_thread ?? Start()._thread)!.Join(Eventually.Limit), "The command did not end.");
        return this;
    }

    /// <summary>Does what Ctrl-C does, and waits for the command to end.</summary>
    public NodeRun Interrupt()
    {
        _host!.Stop.Set();
        return Finish();
    }

    /// <summary>The command ended with exit code 2, and said all of this in two lines at most.</summary>
    public void AssertRefused(params string[] words)
    {
        Assert.True(Finish().ExitCode == 2, $"Exit code {ExitCode}: {Error.Text}");
        Assert.All(words, word => Assert.Contains(word, Error.Text));
        Assert.InRange(Error.Text.Count(character => character == '\n'), 1, 2);
    }

    public NodeRun AssertDone()
    {
        Assert.True(Finish().ExitCode == 0, $"Exit code {ExitCode}: {Error.Text}");
        return this;
    }

    public void Dispose()
    {
        _host?.Stop.Set();
        Output.IsBlocked = Error.IsBlocked = false;
    }
}
