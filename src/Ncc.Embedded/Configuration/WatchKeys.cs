using Ncc.Embedded.Outputs.Events;
using Ncc.Embedded.Outputs.Metrics;

namespace Ncc.Embedded.Configuration;

/// <summary>The keys of the ways to watch a node from afar: metrics, and events for MQTT.</summary>
internal static class WatchKeys
{
    // The ending is what node_exporter looks for, and it keeps a slip from replacing some other file.
    public static readonly Key<string?> MetricsFile = Key.Path("metrics.file") with
    {
        Allowed = "a path that ends in .prom",
        Parse = text => Path.GetExtension(text) == ".prom" && !text.Any(char.IsControl) ? text : null,
    };

    public static readonly Key<int?> MetricsPeriod = Key.Milliseconds("metrics.periodMs", 200, 3_600_000);
    public static readonly Key<string?> EventSocket = Key.Path("events.socket");
    public static readonly Key<int?> OccupancyPeriod = Key.Milliseconds("events.occupancyPeriodMs", 200, 86_400_000);

    public static readonly Key[] All = [MetricsFile, MetricsPeriod, EventSocket, OccupancyPeriod];

    /// <summary>Null if no metrics are wanted.</summary>
    public static MetricsSettings? Metrics(Settings settings)
    {
        if (settings.Get(MetricsFile) is not string path)
        {
            return null;
        }

        var defaults = new MetricsSettings(path, SensingKeys.NodeName(settings));
        return defaults with { PeriodMs = settings.Get(MetricsPeriod) ?? defaults.PeriodMs };
    }

    /// <summary>Null if no events are wanted.</summary>
    public static EventSettings? Events(Settings settings)
    {
        if (settings.Get(EventSocket) is not string socket)
        {
            return null;
        }

        var defaults = new EventSettings(socket, SensingKeys.NodeName(settings));
        return defaults with { OccupancyPeriodMs = settings.Get(OccupancyPeriod) ?? defaults.OccupancyPeriodMs };
    }
}
