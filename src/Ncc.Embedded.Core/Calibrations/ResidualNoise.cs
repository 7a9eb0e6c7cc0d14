namespace Ncc.Embedded.Core.Calibrations;

/// <summary>What a calibration's filter cannot take out, for the detectors to allow for.</summary>
/// <param name="IsIdeal">The noise is Gaussian and steady enough for the detectors that assume it.</param>
/// <param name="ExcessVariance">2 Σ ρ² behind the filter: the share by which it raises a correlation's variance.</param>
/// <param name="MeanLag">The mean lag of that sum. A window no longer than this does not see it.</param>
/// <param name="Asymmetry">
/// The line at 0 Hz that a very coarse converter's noise makes in a search, as a share of its amplitude.
/// </param>
internal readonly record struct ResidualNoise(bool IsIdeal, double ExcessVariance = 0, double MeanLag = 0, double Asymmetry = 0)
{
    /// <summary>Bartlett's factor for K frames, 1 + 2 Σ ρ² (1 − l / K).</summary>
    public double VarianceInflation(int windowFrames) =>
        1 + (ExcessVariance * Math.Max(0, 1 - (MeanLag / windowFrames)));
}
