using System.Formats.Tar;
using System.Text;
using static Ncc.Embedded.Tests.Support.Samples;

namespace Ncc.Embedded.Recordings.Tests;

public sealed class PackingTests : RecordingTest
{
    private readonly float[] _long = Make(20_000, 2);

    [Fact]
    public void CompressedSigMFIsReadWhicheverFileComesFirst()
    {
        (string, byte[])[] files =
            [("a/a.sigmf-data", Floats(_long)), ("a/a.sigmf-meta", Encoding.UTF8.GetBytes(Metadata("cf32_le", 2)))];
        Assert.Equal(_long, Playback.Of(Folder.Write("a.sigmf.gz", Written.Gzip(Tar(TarEntryFormat.Pax, files)))).Values);
        Assert.Equal(_long, Playback.Of(Folder.Write("a.sigmf.zip", Written.Zip([.. files, ("a/._a.sigmf-meta", [0])]))).Values);

        string data = Folder.Write("b.sigmf-data.gz", Written.Gzip(Floats(_long)));
        Assert.Equal(_long, Playback.Of(Folder.Write("b.sigmf-meta", Metadata("cf32_le", 2))).Values);
        Assert.Equal(_long, Playback.Of(data).Values);
    }

    [Fact]
    public void AGzippedRawFileIsKnownByItsInnerNameOrComesDownAPipe()
    {
        byte[] packed = Written.Gzip(Store(_long, 'i', 16));
        Playback played = Playback.Of(Folder.Write("a_433.92M_250k.cs16.GZ", packed));

        Assert.Equal(_long, played.Values);
        Assert.Equal((250e3, 433.92e6), (played.Info.RateHz, played.Info.CenterHz));
        Assert.Equal(_long, Playback.Of(Playback.Piped(packed) with { Format = "int16" }).Values);
    }

    [Fact]
    public void ADownloadCutShortGivesItsFirstFramesAndAWarning()
    {
        Playback played = Playback.Of(Folder.Write("a.cf32.gz", Written.Gzip(Floats(_long)).AsSpan(..^2000)));

        Assert.Equal(_long[..played.Values.Length], played.Values);
        Assert.Contains(played.Info.Warnings, warning => warning.Contains("cut short", StringComparison.Ordinal));
    }

    [Fact]
    public void TheOneComplexArrayOfAnNpzIsRead()
    {
        byte[] array = Npy("<c8", "(2, 20000)", Floats(Planar(_long, 2)));
        string path = Folder.Write("a.npz", Written.Zip(("rate.npy", Npy("<f8", "()", new byte[8])), ("iq.npy", array)));

        Assert.Equal(_long, Playback.Of(path).Values);
        Playback.AssertRefused(Folder.Write("b.npz", Written.Zip(("a.npy", array), ("b.npy", array))), "2 recordings");
    }

    [Fact]
    public void OtherCompressionAndTooManyEntriesAreNamed()
    {
        Playback.AssertRefused(Folder.Write("a.sigmf.xz", [0xFD, .. "7zXZ\0"u8, .. new byte[99]]), "unxz");
        Playback.AssertRefused(
            Folder.Write("a.zip", Written.Zip([.. Enumerable.Range(0, 4097).Select(at => ($"{at}", Array.Empty<byte>()))])),
            "4096");
    }

    [Fact]
    public void AnUnknownExtensionNeedsAFormatButNtiasOnlyDescribe()
    {
        string Pair(string name) => WritePair(
            name, Metadata(global: $$""", "core:extensions": [{"name": "{{name}}", "optional": false}]"""), Floats(Values));
        Assert.Empty(Playback.Of(Pair("ntia-sensor")).Info.Warnings);
        Playback.AssertRefused(Pair("other"), "--format");
        Assert.Contains(
            "plain I/Q", Playback.Of(Playback.Request(Pair("other")) with { Format = "cf32" }).Info.Warnings.Single());
    }
}
