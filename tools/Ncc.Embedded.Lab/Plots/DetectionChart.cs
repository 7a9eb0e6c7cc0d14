using ScottPlot;
using ScottPlot.Plottables;
using ScottPlot.TickGenerators;

namespace Ncc.Embedded.Lab.Plots;

/// <summary>Detection probability, one line for each detector. The node's are solid and the baselines' dashed.</summary>
internal static class DetectionChart
{
    private const int Width = 860, Height = 520;

    // Colours from Okabe and Ito's set, which colour-blind readers can tell apart.
    private static readonly Dictionary<string, (string Colour, MarkerShape Marker, LinePattern Pattern)> Styles = new()
    {
        ["ncc"] = ("#D55E00", MarkerShape.FilledCircle, LinePattern.Solid),
        ["eigen"] = ("#0072B2", MarkerShape.FilledSquare, LinePattern.Solid),
        ["robust"] = ("#009E73", MarkerShape.FilledDiamond, LinePattern.Solid),
        ["search"] = ("#CC79A7", MarkerShape.FilledTriangleUp, LinePattern.Solid),
        ["search-narrow"] = ("#56B4E9", MarkerShape.FilledTriangleDown, LinePattern.Solid),
        ["nc-hdm"] = ("#000000", MarkerShape.OpenCircle, LinePattern.DenselyDashed),
        ["lmpit"] = ("#555555", MarkerShape.OpenSquare, LinePattern.DenselyDashed),
        ["vd"] = ("#777777", MarkerShape.Eks, LinePattern.DenselyDashed),
        ["cav"] = ("#777777", MarkerShape.Cross, LinePattern.DenselyDashed),
        ["hdm"] = ("#777777", MarkerShape.OpenDiamond, LinePattern.DenselyDashed),
        ["mme"] = ("#777777", MarkerShape.OpenTriangleUp, LinePattern.DenselyDashed),
        ["energy"] = ("#E69F00", MarkerShape.OpenCircle, LinePattern.Dotted),
        ["energy-uncertain"] = ("#E69F00", MarkerShape.OpenTriangleDown, LinePattern.Dotted),
    };

    public static void Save(string path, string title, string xLabel, IReadOnlyList<Curve> curves, bool logarithmicX = false)
    {
        using Plot plot = Picture.Create(title, xLabel, "Detection probability");
        double[] Place(double[] values) => logarithmicX ? Array.ConvertAll(values, Math.Log10) : values;
        foreach (Curve curve in curves)
        {
            Style(plot.Add.Scatter(Place(curve.X), curve.Y), curve.Name);
        }

        double[] positions = Place(curves[0].X);
        if (logarithmicX)
        {
            // Labels for 0.3 and 0.4 would run into their neighbours.
            plot.Axes.Bottom.TickGenerator =
                new NumericManual(positions, [.. curves[0].X.Select(x => x is > 0.2 and < 0.5 ? "" : $"{x}")]);
        }
        else
        {
            plot.Axes.Bottom.TickGenerator = new NumericAutomatic { MinimumTickSpacing = 30 };
        }

        double margin = (positions[^1] - positions[0]) / 50;
        plot.Axes.SetLimits(positions[0] - margin, positions[^1] + margin, 0, 1.02);
        plot.ShowLegend(Edge.Right);
        Picture.Save(plot, path, Width, Height);
    }

    private static void Style(Scatter line, string name)
    {
        (string colour, line.MarkerShape, line.LinePattern) = Styles[name];
        line.Color = Color.FromHex(colour);
        line.LineWidth = line.LinePattern.Name == LinePattern.Solid.Name ? 2.2f : 1.2f;
        line.MarkerSize = 7;
        line.LegendText = name;
    }
}
