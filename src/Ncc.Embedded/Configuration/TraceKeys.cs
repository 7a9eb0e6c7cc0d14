namespace Ncc.Embedded.Configuration;

/// <summary>The keys of the noise model's trace.</summary>
internal static class TraceKeys
{
    public static readonly Key<string?> File = Key.Path("trace.file") with
    {
        Option = "--trace",
        Help = "Write each antenna's noise level and each region's evidence, for every window, to this file as JSON Lines.",
    };

    public static readonly Key<int?> MaxMb = Key.Integer("trace.maxMb", 1, 1_000_000);

    public static readonly Key[] All = [File, MaxMb];

    public static int MaxMegabytes(Settings settings) => settings.Get(MaxMb) ?? 200;
}
