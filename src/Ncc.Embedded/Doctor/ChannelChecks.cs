using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Drivers.Converters;
using Ncc.Embedded.Drivers.Encodings;
using static System.FormattableString;

namespace Ncc.Embedded.Doctor;

/// <summary>Judges each channel's level, offset and clipping.</summary>
internal sealed class ChannelChecks(IReadOnlyList<ChannelLevel> levels, ConverterSettings? converter, string format)
{
    private const string Check = "channel";
    private const double MostClippedShare = 0.01;
    private const double LargestOffset = 0.25;
    private const double WeakBelowMedianDb = 20;

    // Below half a step, rounding hides a weak signal and the channel stands still for long stretches.
    private const double LeastRmsSteps = 0.5;

    private readonly double _medianRms = levels.Select(level => level.Rms).Order().ElementAt(levels.Count / 2);

    public IEnumerable<Finding> Run() => levels.Select(Judge);

    private static double Decibels(double ratio) => 20 * Math.Log10(ratio);

    private Finding Judge(ChannelLevel level, int part)
    {
        string channel = converter is null ? "" : $" (channel {converter.ChannelMap[part]})";
        string name = $"antenna {part / 2} {(part % 2 == 0 ? 'I' : 'Q')}{channel}";
        if (!double.IsFinite(level.Offset))
        {
            return Finding.Fail(Check, $"{name} has values that are not numbers. Restart the receiver.");
        }

        if (level.Rms == 0)
        {
            return Finding.Fail(Check, Invariant($"{name} stands still at {level.Offset:G4} of full scale. ") +
                "Check its wire and the front end's power, or leave the antenna out of the profile.");
        }

        string figures = Invariant($"{name}: level {Decibels(level.Rms):F1} dBFS, offset {100 * level.Offset:F3}%, ") +
            Invariant($"clipped {100 * level.ClippedShare:0.##}%");
        return Trouble(level) is var (verdict, remedy)
            ? new Finding(verdict, Check, $"{figures}. {remedy}")
            : Finding.Ok(Check, figures);
    }

    private (Verdict Verdict, string Remedy)? Trouble(ChannelLevel level)
    {
        bool isOffCentre = Math.Abs(level.Offset) > LargestOffset;
        string centre = "Bias the input to the middle of the range, or block its DC.";
        double step = converter is not null ? 2.0 / (1 << converter.Type.Bits)
            : SampleType.Parse(format) is { Kind: not NumberKind.Float } type ? type.Scale
            : 0;
        Verdict ofClipping = level.ClippedShare > MostClippedShare ? Verdict.Fail : Verdict.Warn;
        return level.ClippedShare > 0 ? (ofClipping, isOffCentre ? centre : "Lower the gain.")
            : isOffCentre ? (Verdict.Warn, centre)
            : level.Rms < LeastRmsSteps * step
                ? (Verdict.Warn, "The noise is under half a step of the converter. Raise the gain.")
            : Decibels(_medianRms / level.Rms) > WeakBelowMedianDb
                ? (Verdict.Warn, "Far weaker than the others. Check its antenna and mixer.")
            : null;
    }
}
