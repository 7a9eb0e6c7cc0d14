namespace Ncc.Embedded.Core.Backgrounds.Noise;

/// <summary>Where the regions have found signals, cell by cell.</summary>
/// <param name="isFree">0 where a signal plainly stands out in this window, and 1 elsewhere; empty if none does.</param>
/// <param name="areUncorrelated">
/// An array's detectors have been quiet, so that a weak rise over much of the band is no signal.
/// </param>
/// <param name="heard">The share of the last windows in which a band has fired there.</param>
internal readonly ref struct Signals(ReadOnlySpan<float> isFree, bool areUncorrelated, ReadOnlySpan<float> heard)
{
    public ReadOnlySpan<float> IsFree { get; } = isFree;

    public bool AreUncorrelated { get; } = areUncorrelated;

    public ReadOnlySpan<float> Heard { get; } = heard;
}
