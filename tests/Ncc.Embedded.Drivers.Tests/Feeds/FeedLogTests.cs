using System.Text;
using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Drivers.Feeds;
using Ncc.Embedded.Tests.Support;

namespace Ncc.Embedded.Drivers.Tests.Feeds;

public sealed class FeedLogTests
{
    private readonly ManualTime _time = new();
    private readonly Notices _notices = new();
    private readonly FeedLog _log;

    public FeedLogTests() => _log = new FeedLog("sender", _notices, _time);

    [Fact]
    public void ComplaintsBecomePlainLines()
    {
        _log.Relay("\e[1m\e[31m[ERROR] no "u8);
        _log.Relay("radio\e[0m\r\n\n\abell é\nunended"u8);
        _log.EndComplaint();
        _log.Relay(Encoding.ASCII.GetBytes(new string('x', 100_000) + "\n"));

        Assert.Equal(
            ["sender: [ERROR] no radio", "sender: bell ??", "sender: unended", "sender: " + new string('x', 200)],
            _notices.TakeLines());
    }

    [Fact]
    public void ALineIsRepeatedOnlyAfterTenMinutes()
    {
        for (int second = 0; second <= 700; second++, _time.Advance(1000))
        {
            _log.Relay("no radio\n"u8);
        }

        Assert.Equal(2, _notices.TakeLines().Length);
    }

    [Fact]
    public void AFloodIsBoundedAndLeavesRoomForTheNodesOwnWords()
    {
        for (int line = 0; line <= 6000; line++, _time.Advance(11))
        {
            _log.Relay(Encoding.ASCII.GetBytes($"line {line}\n"));
        }

        _log.Warn("it has ended.");
        string[] lines = _notices.TakeLines();
        Assert.Equal((23, "warning: sender: it has ended."), (lines.Length, lines[^1]));
    }
}
