using System.Text;
using System.Text.RegularExpressions;
using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Outputs.Printing;
using Ncc.Embedded.Tests.Support;

namespace Ncc.Embedded.Tests.Outputs;

public sealed partial class ChannelTableTests : IDisposable
{
    private readonly ManualTime _time = new();
    private readonly MemoryStream _terminal = new();

    public void Dispose() => _terminal.Dispose();

    [Fact]
    public void EachChannelHasARowThatNeverStaysIdle()
    {
        RunContext run = ChannelRun.Of(_time, "café", "a long name");
        using var table = new ChannelTable(_terminal, () => 24, run);
        table.Write(run.Hear("II"));
        table.Write(run.Hear("IO"));
        Assert.Equal(
            [
                "channel      state     SNR dB  occupancy     times",
                "café         idle                   0.0%         0",
                "a long name  occupied    12.5      50.0%         1",
            ],
            Draw(table));
        Assert.StartsWith("café         waiting ", Draw(table, isWaiting: true)[1]);
        _time.Advance(1001);
        Assert.All(Draw(table)[1..], row => Assert.Contains("  fault ", row));
    }

    [Fact]
    public void AShortTerminalShowsTheBusyChannelsAndErasesWhatItDrew()
    {
        RunContext run = ChannelRun.Of(_time, ChannelRun.Names(1024));
        using var table = new ChannelTable(_terminal, () => 8, run);
        table.Write(run.Hear("O".PadLeft(500, 'I').PadRight(1024, 'I')));
        table.Write(run.Hear("O".PadLeft(1024, 'I')));
        Assert.Equal(["channel", "ch-1", "ch-500", "ch-1024", "and"], Draw(table).Select(row => row.Split(' ')[0]));
        table.Write(run.Hear(new string('O', 1024)));
        Assert.Equal("and 1021 more, 1021 of them occupied", Draw(table)[^1]);

        _terminal.SetLength(0);
        table.Erase();
        table.Erase();
        Assert.Equal("\r\e[6A\e[J", Encoding.UTF8.GetString(_terminal.ToArray()));
    }

    [GeneratedRegex(@"\r|\e\[[?\d]*[a-zA-Z]")]
    private static partial Regex Controls();

    private string[] Draw(ChannelTable table, bool isWaiting = false)
    {
        _terminal.SetLength(0);
        table.Draw([], isWaiting);
        return Controls().Replace(Encoding.UTF8.GetString(_terminal.ToArray()), "").Trim('\n').Split('\n');
    }
}
