using Ncc.Embedded.Core.Calibrations;

namespace Ncc.Embedded.Core.Detection;

/// <summary>Everything that <see cref="Detector.Create"/> needs to know.</summary>
public sealed record DetectorSettings
{
    /// <summary>The number of antennas, 1 to 16.</summary>
    public int Antennas { get; init; } = 1;

    /// <summary>The frames in a window, 16 to 1,048,576.</summary>
    public int WindowFrames { get; init; } = 1024;

    /// <summary>The share of noise-only windows that may be called occupied, 1e-12 to 0.5.</summary>
    public double FalseAlarmProbability { get; init; } = 0.01;

    /// <summary>The test to apply.</summary>
    public DetectorKind Kind { get; init; } = DetectorKind.Auto;

    /// <summary>Frames per second, if known.</summary>
    public double? RateHz { get; init; }

    /// <summary>
    /// The carrier offsets that a search covers, plus and minus. Needs <see cref="RateHz"/>. Null is the whole band.
    /// </summary>
    public double? CarrierSpanHz { get; init; }

    /// <summary>What is known of the receiver's noise, to be taken out ahead of the test.</summary>
    public Calibration? Calibration { get; init; }

    /// <summary>A background wraps the detector and learns the receiver's faults, so they need no warning.</summary>
    internal bool HasBackground { get; init; }

    internal DetectorKind ChosenKind => Kind == DetectorKind.Auto ? DetectorType.Choose(this) : Kind;

    /// <summary>
    /// K − 1, since the mean takes one. A calibration on N frames adds 1 / N to a correlation's variance of 1 / (K − 1), and
    /// the autocorrelation that it leaves multiplies both.
    /// </summary>
    internal double IndependentFrames => Calibration is null
        ? WindowFrames - 1
        : 1 / ((1.0 / (WindowFrames - 1)) + (1.0 / Calibration.Frames))
            / Calibration.ResidualNoise.VarianceInflation(WindowFrames);

    /// <summary>Refuses all that <see cref="Detector.Create"/> would, without building a detector.</summary>
    internal void Validate()
    {
        Require(Antennas is >= 1 and <= Limits.MaxAntennas,
            $"antennas: {Antennas} is out of range. Use 1 to {Limits.MaxAntennas}.");
        Require(
            WindowFrames is >= Limits.MinWindowFrames and <= Limits.MaxWindowFrames,
            $"window: {WindowFrames} is out of range. Use {Limits.MinWindowFrames} to {Limits.MaxWindowFrames} frames.");
        Require(
            FalseAlarmProbability is >= Limits.MinFalseAlarmProbability and <= Limits.MaxFalseAlarmProbability,
            $"pfa: {FalseAlarmProbability} is out of range. Use a probability from 1e-12 to 0.5.");
        if (Kind != DetectorKind.Auto)
        {
            RequireSuitable(DetectorType.Of(Kind));
        }

        Require(RateHz is null or (> 0 and < double.PositiveInfinity), $"rate: {RateHz} is out of range. Use a rate above 0.");
        Require(
            CarrierSpanHz is null or (>= 0 and < double.PositiveInfinity),
            $"carrier-span: {CarrierSpanHz} is out of range. Use 0 Hz or more, or leave it out for the whole band.");
        Require(
            CarrierSpanHz is null || RateHz is not null || ChosenKind != DetectorKind.Search,
            $"carrier-span: it is in Hz, and the sample rate is unknown. Give the rate too.");
        Calibration?.RequireMatch(Antennas, RateHz);
    }

    private void RequireSuitable(DetectorType? type)
    {
        if (type is null)
        {
            string names = string.Join(", ", DetectorType.All.Select(known => known.Kind.Name()));
            throw new BadInputException($"detector: {Kind.Name()} is unknown. Use auto or one of {names}.");
        }

        Require(
            Antennas >= type.MinAntennas,
            $"detector: {Kind.Name()} compares antennas, and there is only one. Use search, or check the antenna count.");
    }

    private static void Require(bool holds, FormattableString otherwise)
    {
        if (!holds)
        {
            throw new BadInputException(FormattableString.Invariant(otherwise));
        }
    }
}
