using Ncc.Embedded.Core.Sensing;
using static Ncc.Embedded.Tests.Support.Samples;

namespace Ncc.Embedded.Recordings.Tests;

public sealed class KrakenFileTests : RecordingTest
{
    [Theory]
    [InlineData(4, 1u, "calibrating")]
    [InlineData(4, 2u, "calibrating")]
    [InlineData(4, 3u, "calibrating")]
    [InlineData(4, 4u, "calibrating")]
    [InlineData(4, 9u, "bad-frame")]
    [InlineData(248, 1u, "calibrating")]
    [InlineData(236, 0u, "unsynchronised")]
    [InlineData(240, 0u, "unsynchronised")]
    public void OnlySynchronisedDataGivesFrames(int offset, uint value, string cause)
    {
        byte[] other = KrakenBlock(Make(30, 2, 5), 2, 8, (offset, value));
        Playback played =
            AssertReads(Values, [.. KrakenBlock(Values[..160], 2, 7), .. other, .. KrakenBlock(Values[160..], 2, 9)]);

        Assert.Equal([(40L, cause)], played.Breaks.Select(found => (found.Position, found.Result.Cause.Name())));
        Assert.Equal(100, played.Info.TotalFrames);
    }

    [Fact]
    public void TheRateIsThatOfTheDataNotOfTheCalibration()
    {
        float[] values = Make(5000, 5);
        byte[] file = [.. KrakenBlock(Make(8, 5), 5, uint.MaxValue, (4, 3)), .. KrakenBlock(values, 5, 0, (56, 300_000))];
        SourceInfo info = AssertReads(values, file).Info;

        Assert.Equal((5, 300e3, 433e6), (info.Antennas, info.RateHz, info.CenterHz));
    }

    [Theory]
    [InlineData(8u, null)]
    [InlineData(11u, 150L)]
    [InlineData(0u, 0L)]
    public void AJumpInTheIndexIsAGap(uint index, long? lostFrames) => Assert.Equal(
        lostFrames is long lost ? [(50, ReadResult.Gap(lost))] : [],
        AssertReads(Values, [.. KrakenBlock(Values[..200], 2, 7), .. KrakenBlock(Values[200..], 2, index)]).Breaks);

    [Fact]
    public void ABlockCutShortGivesItsWholeFrames() =>
        Assert.Contains("cut short", Assert.Single(AssertReads(Values[..360], KrakenBlock(Values, 2, 0)[..^77]).Info.Warnings));

    [Fact]
    public void ReadingGoesOnAfterDamage()
    {
        byte[] file =
            [.. KrakenBlock(Values[..200], 2, 0), .. KrakenBlock(Values, 2, 1)[5..], .. KrakenBlock(Values[200..], 2, 2)];
        Playback played = Playback.Of(Folder.Write("a.iqf", file));

        Assert.Equal(Values, played.Values);
        Assert.Equal([ReadResult.Fault(FaultCause.BadFrame), ReadResult.Gap(50)], played.Breaks.Select(found => found.Result));
    }

    [Theory]
    [InlineData(64, uint.MaxValue, "limits")]
    [InlineData(28, 1000u, "limits")]
    [InlineData(100, 12u, "limits")]
    [InlineData(64, 1u << 23, "no samples")]
    public void AnAbsurdHeaderIsRefused(int offset, uint value, string cause) =>
        Playback.AssertRefused(Folder.Write("a.iqf", KrakenBlock(Values, 2, 0, (offset, value))), cause);

    private Playback AssertReads(float[] values, byte[] file)
    {
        Playback played = Playback.Of(Folder.Write("a.iqf", file));
        Playback piped = Playback.Of(Playback.Piped(file));
        Assert.Equal(values, played.Values);
        Assert.Equal(values, piped.Values);
        Assert.Equal(played.Breaks, piped.Breaks);
        return played;
    }
}
