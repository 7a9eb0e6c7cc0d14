using Ncc.Embedded.Core.Sensing;

namespace Ncc.Embedded.Recordings;

/// <summary>What the user asked to read. A fact given here overrides the file's own.</summary>
internal sealed record RecordingRequest
{
    public const string StandardInput = "-";

    /// <summary>One file, <see cref="StandardInput"/>, or one file per antenna.</summary>
    public required IReadOnlyList<string> Paths { get; init; }

    /// <summary>A SigMF datatype.</summary>
    public string? Format { get; init; }

    public int? Antennas { get; init; }

    public double? RateHz { get; init; }

    public double? CenterHz { get; init; }

    public string FormatOrigin { get; init; } = "option";

    public string AntennasOrigin { get; init; } = "option";

    public string RateOrigin { get; init; } = "option";

    /// <summary>A recording that cannot fill one window is refused. A window's length may depend on the rate.</summary>
    public Func<SourceInfo, int> WindowFrames { get; init; } = _ => 1024;

    public Func<Stream> OpenStandardInput { get; init; } = Console.OpenStandardInput;
}
