namespace Ncc.Embedded.Core.Sensing;

/// <summary>What the outputs of one run share.</summary>
internal sealed record RunContext
{
    public RunTotals Totals { get; init; } = new();

    public ChannelBoard Channels { get; init; } = new([]);

    public Notices Notices { get; init; } = new();

    public StopSignal Stop { get; init; } = new();

    public SensingOptions Options { get; init; } = new();

    public TimeProvider Time => Options.Time;
}
