using Ncc.Embedded.Core.Backgrounds;
using Ncc.Embedded.Core.Backgrounds.Spurs;
using Ncc.Embedded.Core.Detection;

namespace Ncc.Embedded.Doctor;

/// <summary>Lists the spurs that a background learns from a source's first frames.</summary>
internal static class BackgroundCheck
{
    /// <summary>As many as a survey of spurs takes.</summary>
    public const int Frames = 32 * WindowFrames;

    private const int WindowFrames = 1024;
    private const int MinWindows = 2;

    public static Finding Run(ReadOnlySpan<float> frames, DetectorSettings settings)
    {
        int values = 2 * settings.Antennas * WindowFrames;
        if (frames.Length < MinWindows * values)
        {
            return Finding.Skip("spurs", $"Too few frames came to find them. A run's summary lists them.");
        }

        var test = new BackgroundTest(settings with { WindowFrames = WindowFrames });
        for (; frames.Length >= values; frames = frames[values..])
        {
            test.Test(frames[..values], mayLearn: true);
        }

        LearnedSpur[] spurs = LearnedSpur.ByFrequency(test.View.Spurs);
        return Finding.Ok("spurs", spurs.Length == 0 ? "none found" : LearnedSpur.Describe(spurs, settings.RateHz));
    }
}
