using Ncc.Embedded.Core.Backgrounds;
using Ncc.Embedded.Core.Channels;
using Ncc.Embedded.Core.Detection;
using Ncc.Embedded.Core.Sensing;

namespace Ncc.Embedded.Outputs.Printing;

/// <summary>What a run is set to do.</summary>
internal sealed record RunPlan(string NodeName, SourceInfo Source, Detector Detector, DetectorSettings Settings)
{
    /// <summary>Whether a memory of the noise has a say in the decisions.</summary>
    public bool HasBackground { get; init; }

    public IBandView? Band { get; init; }

    public ChannelBoard Channels { get; init; } = new([]);

    /// <summary>Null if no channel is named.</summary>
    public ChannelTest? ChannelTest { get; init; }

    /// <summary>What the settings alone give cause for.</summary>
    public IReadOnlyList<string> Warnings => ChannelTest?.Warnings ?? Detector.Warnings;

    /// <summary>The detections that noise alone gives, over all channels. Null if the rate is unknown.</summary>
    public double? FalseAlarmsPerHour { get; init; }

    /// <summary>The spurs learned so far, by frequency. Only for use once sensing has ended.</summary>
    public LearnedSpur[] Spurs => ChannelTest is not null ? LearnedSpur.ByFrequency(ChannelTest.Spurs)
        : HasBackground && Band is not null ? LearnedSpur.ByFrequency(Band.Spurs) : [];

    public string DetectorName => Detector.Kind.Name();
}
