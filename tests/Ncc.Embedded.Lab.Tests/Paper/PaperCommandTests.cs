using System.Globalization;
using Ncc.Embedded.Tests.Support;

namespace Ncc.Embedded.Lab.Tests.Paper;

public sealed class PaperCommandTests(PaperCommandTests.ShortJob job) : IClassFixture<PaperCommandTests.ShortJob>
{
    private static readonly string[] Detectors =
        ["ncc", "robust", "eigen", "search", "nc-hdm", "lmpit", "vd", "cav", "hdm", "mme", "energy", "energy-uncertain"];

    [Fact]
    public void ItDrawsSixFiguresAndShowsProgress()
    {
        Assert.Equal(0, job.Run.ExitCode);
        Assert.Contains("Figs. 1b and 2b: 100 runs", job.Run.Error, StringComparison.Ordinal);
        Assert.Equal(
            ["faults.png", "fig1a.png", "fig1b.png", "fig2a.png", "fig2b.png", "offset.png"],
            Directory.GetFiles(job.Folder, "*.png").Select(Path.GetFileName).Order(StringComparer.Ordinal));
    }

    [Fact]
    public void TheTableHasEveryDetectorInEveryFigure()
    {
        string[][] rows = job.Rows("paper.csv");

        Assert.Equal(["figure", "detector", "snr_db", "pfa", "pd"], rows[0]);
        ILookup<string, string[]> figures = rows.Skip(1).ToLookup(row => row[0]);
        Assert.Equal(["1a", "1b", "2a", "2b"], figures.Select(figure => figure.Key));
        Assert.All(figures, figure => Assert.Equal(Detectors, figure.Select(row => row[1]).Distinct()));
        Assert.InRange(job.Share("paper.csv", "1a,ncc,-9,0.05"), 0.7, 0.92);
        Assert.Equal(job.Share("paper.csv", "1b,ncc,-11,0.05"), job.Share("paper.csv", "2b,ncc,-11,0.05"));
    }

    [Theory]
    [InlineData("ideal,ncc", 0, 0.14)]
    [InlineData("ideal,energy", 0, 0.14)]
    [InlineData("all gains up 1 dB,energy", 0, 0.14)]
    [InlineData("all gains up 1 dB,energy-uncertain", 0.95, 1)]
    [InlineData("DC at -10 dB,ncc", 0.95, 1)]
    [InlineData("half-band filter,ncc", 0.75, 1)]
    [InlineData("half-band filter,robust", 0, 0.14)]
    [InlineData("crosstalk of 10%,robust", 0.95, 1)]
    [InlineData("crosstalk of 10%,auto-calibrated", 0, 0.14)]
    public void FaultsFoolTheDetectorsThatAssumeThemAway(string cell, double least, double most) =>
        Assert.InRange(job.Share("faults.csv", $"{cell},0.05"), least, most);

    [Fact]
    public void ACarrierOffsetCostsNccItsLeadAndSearchKeepsIt()
    {
        Assert.InRange(job.Share("offset.csv", "ncc,0.5"), 0.22, 0.5);
        Assert.InRange(job.Share("offset.csv", "search-narrow,0.5"), 0.55, 0.9);
    }

    [Fact]
    public void AFolderThatCannotBeMadeIsRefusedBeforeAnyWork() =>
        LabRun.Of("paper", "--out", Path.Combine(job.Folder, "paper.csv", "below")).AssertRefused("--out");

    public sealed class ShortJob : IDisposable
    {
        private readonly ScratchFolder _scratch = new();

        public ShortJob() => Run = LabRun.Of("paper", "--runs", "100", "--out", Folder);

        internal LabRun Run { get; }

        internal string Folder => _scratch.PathOf("new folder");

        public void Dispose() => _scratch.Dispose();

        internal string[][] Rows(string table) =>
            [.. File.ReadLines(Path.Combine(Folder, table)).Select(line => line.Split(','))];

        internal double Share(string table, string key) =>
            double.Parse(Rows(table).Single(row => string.Join(',', row[..^1]) == key)[^1], CultureInfo.InvariantCulture);
    }
}
