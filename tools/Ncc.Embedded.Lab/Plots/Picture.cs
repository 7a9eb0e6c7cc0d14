using Ncc.Embedded.Drivers.Files;
using ScottPlot;

namespace Ncc.Embedded.Lab.Plots;

/// <summary>What all of the Lab's pictures share: the font, the style, and saving to a file.</summary>
internal static class Picture
{
    private const float TitleSize = 17, LabelSize = 14, TickSize = 13;

    public static Plot Create(string title, string xLabel, string yLabel)
    {
        BuiltInFont.Install();
        var plot = new Plot();
        plot.Title(title, TitleSize);
        plot.XLabel(xLabel, LabelSize);
        plot.YLabel(yLabel, LabelSize);
        plot.Axes.Bottom.TickLabelStyle.FontSize = plot.Axes.Left.TickLabelStyle.FontSize = TickSize;
        plot.Legend.FontSize = TickSize;
        plot.Legend.ShadowColor = plot.Legend.OutlineColor = Colors.Transparent;
        return plot;
    }

    public static void Save(Plot plot, string path, int width, int height) =>
        AtomicFile.Write(path, plot.GetImageBytes(width, height, ImageFormat.Png));
}
