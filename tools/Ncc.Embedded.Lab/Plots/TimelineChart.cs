using ScottPlot;
using ScottPlot.Plottables;
using ScottPlot.TickGenerators;

namespace Ncc.Embedded.Lab.Plots;

/// <summary>The statistic and the threshold over time, on a background that shows the state.</summary>
internal sealed class TimelineChart
{
    private const int Width = 1000, Height = 380;

    // Past this ratio of peak to threshold, a linear axis would flatten the noise against the floor.
    private const double LogarithmicRatio = 8;

    private readonly IReadOnlyList<Stretch> _stretches;
    private readonly (string Label, double Size) _unit;
    private readonly double _least, _most;
    private readonly bool _logarithmic;

    public TimelineChart(Timeline timeline)
    {
        _stretches = timeline.Stretches;
        _unit = UnitOf(timeline);
        double threshold = _stretches.Select(stretch => stretch.Threshold).Aggregate(double.MaxNumber);
        _most = _stretches.Select(stretch => stretch.Most).Aggregate(threshold, double.MaxNumber);
        _least = _stretches.Select(stretch => stretch.Least).Aggregate(threshold, double.MinNumber);
        _logarithmic = threshold > 0 && _most > LogarithmicRatio * threshold;
        _least = _logarithmic ? Math.Max(_least, threshold / 100) : Math.Min(_least, 0);
    }

    public static Color OccupiedColour { get; } = Color.FromHex("#FBD9A5");

    public static Color FaultColour { get; } = Color.FromHex("#D9A0C6");

    public static Color GapColour { get; } = Color.FromHex("#DDDDDD");

    public void Save(string path, string title)
    {
        using Plot plot = Picture.Create(title, _unit.Label, "Statistic");
        Shade(plot, "occupied", OccupiedColour, palest: 0.15, stretch => stretch.Occupied);
        ShadeGaps(plot);
        Shade(plot, "fault", FaultColour, palest: 1, stretch => stretch.Faulted);
        AddLine(plot, "statistic", "#0072B2", LinePattern.Solid, stretch => (stretch.Least, stretch.Most));
        AddLine(plot, "threshold", "#000000", LinePattern.DenselyDashed, stretch => (stretch.Threshold, stretch.Threshold));
        SetAxes(plot);
        plot.Legend.Orientation = Orientation.Horizontal;
        plot.ShowLegend(Edge.Bottom);
        Picture.Save(plot, path, Width, Height);
    }

    private static (string Label, double Size) UnitOf(Timeline timeline)
    {
        if ((timeline.Began is null ? timeline.RateHz : 1) is not double second)
        {
            return ("Frame", 1);
        }

        string time = timeline.Began is DateTimeOffset began ? $"Time from {began.UtcDateTime:yyyy-MM-dd HH:mm:ss} UTC" : "Time";
        return (timeline.Stretches[^1].End / second) switch
        {
            < 1 => ($"{time} (ms)", second / 1000),
            < 7200 => ($"{time} (s)", second),
            _ => ($"{time} (hours)", second * 3600),
        };
    }

    private static void AddBand(Plot plot, double start, double end, Color colour)
    {
        HorizontalSpan band = plot.Add.HorizontalSpan(start, end, colour);
        band.EnableAutoscale = band.FillStyle.AntiAlias = band.LineStyle.AntiAlias = false;
        // The outline keeps a band that is thinner than a pixel in view.
        (band.LineColor, band.LineWidth) = (colour, 1);
    }

    private double Start(Stretch stretch) => stretch.Start / _unit.Size;

    // A window's length is the distance to the next one, so a single window has none.
    private double End(Stretch stretch) => (stretch.End / _unit.Size) + (_stretches[^1].End > _stretches[0].Start ? 0 : 1);

    private double Level(double value) => _logarithmic ? Math.Log10(Math.Max(value, _least)) : value;

    private bool FollowsGap(int index) => index > 0 && _stretches[index].Start > _stretches[index - 1].End;

    // Paler where only some of a column's windows count, or a long quiet run's false alarms would shade all of it.
    private void Shade(Plot plot, string name, Color colour, double palest, Func<Stretch, long> count)
    {
        foreach (Stretch stretch in _stretches.Where(stretch => count(stretch) > 0))
        {
            double share = (double)count(stretch) / stretch.Windows;
            AddBand(plot, Start(stretch), End(stretch), Colors.White.MixedWith(colour, double.Lerp(palest, 1, share)));
        }

        plot.Legend.ManualItems.Add(new LegendItem { LabelText = name, FillColor = colour });
    }

    private void ShadeGaps(Plot plot)
    {
        int[] afterGaps = [.. Enumerable.Range(0, _stretches.Count).Where(FollowsGap)];
        Array.ForEach(afterGaps, index => AddBand(plot, End(_stretches[index - 1]), Start(_stretches[index]), GapColour));
        if (afterGaps.Length > 0)
        {
            plot.Legend.ManualItems.Add(new LegendItem { LabelText = "no record", FillColor = GapColour });
        }
    }

    // One window is a horizontal step. Joined windows span their minimum to their maximum. NaN breaks the line.
    private void AddLine(
        Plot plot, string name, string colour, LinePattern pattern, Func<Stretch, (double Least, double Most)> range)
    {
        List<Coordinates> points = [];
        for (int index = 0; index < _stretches.Count; index++)
        {
            Stretch stretch = _stretches[index];
            if (FollowsGap(index))
            {
                points.Add(Coordinates.NaN);
            }

            points.Add(new Coordinates(Start(stretch), Level(range(stretch).Least)));
            points.Add(new Coordinates(End(stretch), Level(range(stretch).Most)));
        }

        Scatter line = plot.Add.ScatterLine(points, Color.FromHex(colour));
        (line.LineWidth, line.LinePattern, line.LegendText) = (1.3f, pattern, name);
    }

    private void SetAxes(Plot plot)
    {
        (double bottom, double top) = _most > _least ? (Level(_least), Level(_most)) : (0, 1);
        double margin = (top - bottom) / 20;
        plot.Axes.SetLimits(Start(_stretches[0]), End(_stretches[^1]), _logarithmic ? bottom - margin : bottom, top + margin);
        plot.Axes.Bottom.TickGenerator = new NumericAutomatic { MinimumTickSpacing = 60 };
        // Room for the half of the last label that hangs over the end of the axis.
        plot.Axes.Right.MinimumSize = 40;
        plot.HideGrid();
        if (_logarithmic)
        {
            int[] leads = top - bottom < 3 ? [1, 2, 5] : [1];
            IEnumerable<Tick> ticks =
                from power in Enumerable.Range((int)Math.Floor(bottom), (int)(top - bottom) + 2)
                from lead in leads
                select Tick.Major(power + Math.Log10(lead), $"{lead * Math.Pow(10, power):g6}");
            plot.Axes.Left.TickGenerator = new NumericManual([.. ticks]);
        }
    }
}
