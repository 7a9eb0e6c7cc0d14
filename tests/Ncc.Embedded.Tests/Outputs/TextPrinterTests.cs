using System.Text;
using Ncc.Embedded.Core.Detection;
using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Core.Text;
using Ncc.Embedded.Outputs.Printing;
using Ncc.Embedded.Tests.Support;

namespace Ncc.Embedded.Tests.Outputs;

public sealed class TextPrinterTests
{
    private readonly ManualTime _time = new();
    private readonly TextBuffer _text = new(1 << 17);

    private string[] Lines => Encoding.UTF8.GetString(_text.Bytes).Split('\n')[..^1];

    [Fact]
    public void ALiveLogIsRationedButComesToThePresentState()
    {
        TextPrinter printer = Flicker(isLive: true);
        printer.Print(Reports.BadCrc, _text);
        Assert.Equal(30, Lines.Length);
        _time.Advance(2000);
        printer.CatchUp(_text, isEnd: false);
        Assert.Matches(@" fault +bad-crc  \(changes not shown: 970\)$", Assert.Single(Lines[30..]));
    }

    [Fact]
    public void ARecordingGetsEveryChange()
    {
        Flicker(isLive: false);
        Assert.Equal(1000, Lines.Length);
    }

    [Fact]
    public void TextThatDoesNotFitIsLeftOutWithoutSplittingACharacter()
    {
        var text = new TextBuffer(10);
        text.Add($"{7L,3}{"a",-3}|éé{1.5}");
        Assert.Equal("  7a  |é", Encoding.UTF8.GetString(text.Bytes));
    }

    private TextPrinter Flicker(bool isLive)
    {
        var settings = new DetectorSettings { Antennas = 2, Kind = DetectorKind.Ncc };
        InputKind kind = isLive ? InputKind.Server : InputKind.PipedRecording;
        var source = new SourceInfo { Name = "test", Format = "test", Antennas = 2, Kind = kind };
        var printer = new TextPrinter(new RunPlan("node", source, Detector.Create(settings), settings), _time);
        for (int window = 0; window < 2000; window++)
        {
            printer.Print(window % 4 < 2 ? Reports.Idle : Reports.Occupied, _text);
        }

        return printer;
    }
}
