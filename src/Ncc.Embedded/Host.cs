using Microsoft.Extensions.Configuration;
using Ncc.Embedded.Configuration;
using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Drivers.Virtual;
using Ncc.Embedded.Outputs.Printing;

namespace Ncc.Embedded;

/// <summary>What a command has of the process around it. Tests pass their own.</summary>
internal sealed class Host(StandardStreams streams, IConfiguration variables)
{
    public StandardStreams Streams => streams;

    /// <summary>The <c>NCC_</c> variables, without that prefix.</summary>
    public IConfiguration Variables => variables;

    /// <summary>Reads any other variable, such as those that systemd sets.</summary>
    public Func<string, string?> GetVariable { get; init; } = Environment.GetEnvironmentVariable;

    public Func<Stream> OpenStandardInput { get; init; } = StandardStreams.OpenInput;

    public TimeProvider Time { get; init; } = TimeProvider.System;

    public StopSignal Stop { get; } = new();

    /// <summary>Is handed a virtual board once its chips are plugged in, to inject faults and watch lines.</summary>
    public Action<VirtualBoard>? VirtualBoardMade { get; init; }

    /// <summary>Null where the command does not own its process.</summary>
    public Signals? Signals { get; private set; }

    public static Host OfProcess()
    {
        IConfiguration variables = new ConfigurationBuilder().AddEnvironmentVariables(Layer.VariablePrefix).Build();
        var host = new Host(StandardStreams.OfProcess(), variables);
        host.Signals = Signals.OfProcess(host.Stop);
        return host;
    }

    /// <summary>From now on Ctrl-C and SIGTERM set <see cref="Stop"/>. Until then they end the process at once.</summary>
    public void StopOnSignal() => Signals?.StopOnSignal();
}
