using static Ncc.Embedded.Tests.Support.Samples;

namespace Ncc.Embedded.Recordings.Tests;

public sealed class NpyTests : RecordingTest
{
    [Theory]
    [InlineData("<c8", "(2, 100)", false, true, 1)]
    [InlineData("<c8", "(100, 2)", false, false, 1)]
    [InlineData("<c16", "(2, 100)", true, false, 2)]
    [InlineData(">c8", "(100, 2)", true, true, 3)]
    [InlineData(">c16", "(1, 2L, 100L)", false, true, 1)]
    public void EitherAxisOrderAndMemoryOrderIsRead(string type, string shape, bool fortran, bool planar, byte version)
    {
        byte[] data = Store(planar ? Planar(Values, 2) : Values, 'f', type.EndsWith('8') ? 32 : 64, type[0] == '>');
        Playback played = Playback.Of(Folder.Write("a.npy", Npy(type, shape, data, fortran, version)));

        Assert.Equal(Values, played.Values);
        Assert.Equal((2, 100L), (played.Info.Antennas, played.Info.TotalFrames));
    }

    [Fact]
    public void OneAxisIsOneAntenna() =>
        Assert.Equal(Values, Playback.Of(Playback.Piped(Npy("<c8", "(200,)", Floats(Values)))).Values);

    [Theory]
    [InlineData("(2, 100)")]
    [InlineData("(10, 20)")]
    public void RowsMayBeTheBuffersOfOneAntenna(string shape)
    {
        string path = Folder.Write("a.npy", Npy("<c8", shape, Floats(Values)));
        Playback joined = Playback.Of(Playback.Request(path) with { Antennas = 1 });

        Assert.Contains("give --antennas 1", Assert.Single(Playback.Of(path).Info.Warnings));
        Assert.Equal(Values, joined.Values);
        Assert.Equal((1, 0), (joined.Info.Antennas, joined.Info.Warnings.Count));
    }

    [Fact]
    public void AFileCutShortGivesItsWholeFrames()
    {
        string path = Folder.Write("a.npy", Npy("<c8", "(2, 100)", Floats(Planar(Values, 2))[..^77]));
        Playback played = Playback.Of(Playback.Request(path) with { Antennas = 2 });

        Assert.Equal(Values[..360], played.Values);
        Assert.Contains("77 bytes are missing", Assert.Single(played.Info.Warnings));
    }

    [Fact]
    public void APipeIsNotTrustedToBringWhatItsHeaderClaims()
    {
        Playback played = Playback.Of(Playback.Piped(Npy("<c8", "(200,)", Floats(Values))[..^80]));

        Assert.Equal(Values[..^20], played.Values);
        Assert.Null(played.Info.TotalFrames);
        Assert.Contains("ended sooner", Assert.Single(played.Info.Warnings));
    }

    [Theory]
    [InlineData("<f4", "(100, 4)", "real")]
    [InlineData("|O", "(100,)", "complex64")]
    [InlineData("<c8", "(2, 10, 10)", "shape")]
    [InlineData("<c8", "(20, 20)", "16 antennas")]
    [InlineData("<c8", "(0, 2)", "empty")]
    [InlineData("<c8", "(2, 1000000000000)", "claims")]
    [InlineData("<c8", "(2, 99999999999999999999)", "impossible")]
    public void OtherArraysAreRefused(string type, string shape, string cause) =>
        Playback.AssertRefused(Folder.Write("a.npy", Npy(type, shape, Floats(Values))), cause);
}
