using System.Text.Json;
using Ncc.Embedded.Core.Detection;
using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Outputs.Printing;
using Ncc.Embedded.Tests.Support;

namespace Ncc.Embedded.Tests.Outputs;

public sealed class ConsoleOutputTests
{
    [Fact]
    public void ALiveNodeDropsAndCountsWhatABlockedReaderHasNoRoomFor()
    {
        var settings = new DetectorSettings { Antennas = 2, Kind = DetectorKind.Ncc };
        var source = new SourceInfo { Name = "test", Format = "test", Antennas = 2, Kind = InputKind.Server };
        var printer = new JsonLinesPrinter(new RunPlan("node", source, Detector.Create(settings), settings));
        var run = new RunContext();
        using var reader = new CapturedStream(1 << 16) { IsBlocked = true };
        using var console = new ConsoleOutput(printer, new StandardStreams(reader, Stream.Null), source, run);
        for (int window = 0; window < 10_000; window++)
        {
            console.Write(Reports.Idle, []);
        }

        reader.IsBlocked = false;
        console.Finish(new RunSummary(run.Totals, 0, []));
        string[] lines = reader.Text.Split('\n')[..^1];
        long dropped = JsonElement.Parse(lines[^1]).GetProperty("droppedReports").GetInt64();
        Assert.InRange(dropped, 5000, 6000);
        Assert.Equal(10_000, lines.Length - 1 + dropped);
    }
}
