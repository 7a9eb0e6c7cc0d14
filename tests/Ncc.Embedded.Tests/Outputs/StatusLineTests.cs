using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Outputs.Printing;
using Ncc.Embedded.Tests.Support;

namespace Ncc.Embedded.Tests.Outputs;

public sealed class StatusLineTests
{
    [Fact]
    public void AStalledPipeIsNotShownAsIdle()
    {
        var time = new ManualTime();
        var run = new RunContext { Options = new SensingOptions { Time = time } };
        using var terminal = new CapturedStream(1024);
        var status = new StatusLine(terminal, new SourceInfo { Name = "pipe", Format = "cu8", Antennas = 1 }, run);
        foreach (bool windowCame in new[] { true, false, false, true })
        {
            if (windowCame)
            {
                run.Totals.Count(Reports.Idle);
            }

            time.Advance(600);
            status.DrawIfDue(Reports.Idle);
        }

        Assert.Equal(["idle", "idle", "waiting", "idle"], terminal.Text.Split("\r\e[K")[1..].Select(line => line.Split(' ')[0]));
    }
}
