using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Recordings.Reports;
using Ncc.Embedded.Tests.Support;

namespace Ncc.Embedded.Recordings.Tests.Reports;

public class TrueTimeTests
{
    private static readonly SourceInfo Live =
        new() { Name = "test", Format = "cu8", Antennas = 1, RateHz = 1000, Kind = InputKind.Device };

    private readonly ManualTime _clock = new();

    [Fact]
    public void BurstsWithABreakBeforeEachDoNotRunAheadOfTheClock()
    {
        var time = new TrueTime(Live, _clock);
        long last = 0;
        for (int window = 0; window < 500; window++)
        {
            // Every second brings half a second of frames at once.
            _clock.Advance(window % 5 == 0 ? 1000 : 0);
            last = time.Place(new WindowReport { Sample = 100 * window, FollowsGap = window % 5 == 0 }, 100);
        }

        Assert.Equal(99_400, last);
    }

    [Fact]
    public void ASlowReceiversDriftIsNotTakenForAnOutage()
    {
        var time = new TrueTime(Live, _clock);
        for (int window = 0; window < 10_000; window++)
        {
            _clock.Advance(1001);
            time.Place(new WindowReport { Sample = 1000 * window }, 1000);
        }

        _clock.Advance(3000);

        Assert.Equal(10_003_000, time.Place(new WindowReport { Sample = 10_000_000 }, 0));
    }

    [Fact]
    public void ARecordingsCapturesLieAsFarApartAsTheirTimesSay()
    {
        SourceInfo recording = Live with
        {
            Kind = InputKind.File,
            TimeAt = frame => DateTime.UnixEpoch.AddMilliseconds(frame < 200 ? frame : frame + 60_000),
        };
        var time = new TrueTime(recording, _clock);

        Assert.Equal(
            [0, 100, 60_200, 60_300],
            Enumerable.Range(0, 4).Select(at => time.Place(new WindowReport { Sample = 100 * at, FollowsGap = at == 2 }, 100)));
    }
}
