using Ncc.Embedded.Recordings.Reports;

namespace Ncc.Embedded.Configuration;

/// <summary>The keys of the HTML report.</summary>
internal static class ReportKeys
{
    public static readonly Key<string?> File = Key.Path("report.file") with
    {
        Allowed = "a path that ends in .html",
        Parse = text =>
            Path.GetExtension(text).ToLowerInvariant() is ".html" or ".htm" && !text.Any(char.IsControl) ? text : null,
        Option = "--report",
        Help = "Write a waterfall, spectra and transmissions to this .html page. A live node keeps it up to date.",
    };

    public static readonly Key<int?> Period = Key.Milliseconds("report.periodMs", 200, 3_600_000);

    public static readonly Key[] All = [File, Period];

    /// <summary>Null if no report is wanted.</summary>
    public static ReportFile? CheckFile(Settings settings) => settings.Get(File) is string path ? new ReportFile(path) : null;

    public static int PeriodMs(Settings settings) => settings.Get(Period) ?? 3000;
}
