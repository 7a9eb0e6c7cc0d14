using Ncc.Embedded.Core.Detection;

namespace Ncc.Embedded.Configuration;

/// <summary>The keys of the node's memory of its noise.</summary>
internal static class BackgroundKeys
{
    public static readonly Key<bool?> Background = Key.Flag("background") with
    {
        Allowed = "on or off",
        Option = "--background",
        Help = "on or off: remember the noise, and take what stands out for a signal. Default: on for auto, else off.",
    };

    public static readonly Key<double?> ForgetAfter = Key.Seconds("forgetAfter", 1e-3, 1e8) with
    {
        Option = "--forget-after",
        Help = "Learn the noise anew once the band has been occupied this long, such as 1h. Default: never.",
    };

    public static readonly Key[] All = [Background, ForgetAfter];

    public static bool IsOn(Settings settings) =>
        settings.Get(Background) ?? settings.Get(SensingKeys.Detector) is null or DetectorKind.Auto;

    /// <summary>The occupied windows in a row after which the background is learned anew.</summary>
    public static long ForgetWindows(Settings settings, DetectorSettings sizes) =>
        (settings.Get(ForgetAfter), sizes.RateHz) switch
        {
            (null, _) => long.MaxValue,
            (double seconds, double rateHz) => (long)Math.Ceiling(seconds * rateHz / sizes.WindowFrames),
            _ => throw settings.Refuse(ForgetAfter, "it is a time, and the sample rate is unknown. Give the rate too."),
        };
}
