using static Ncc.Embedded.Tests.Support.Samples;

namespace Ncc.Embedded.Recordings.Tests;

public sealed class WavTests : RecordingTest
{
    private byte[] Shorts => Store(Values, 'i', 16);

    [Theory]
    [InlineData('u', 8, null)]
    [InlineData('i', 16, null)]
    [InlineData('i', 24, null)]
    [InlineData('i', 32, null)]
    [InlineData('f', 32, null)]
    [InlineData('f', 64, null)]
    [InlineData('i', 24, 24)]
    [InlineData('i', 32, 24)]
    [InlineData('f', 32, 32)]
    public void EveryEncodingIsRead(char kind, int bits, int? validBits)
    {
        Playback played =
            AssertReads(Wav(Format(kind == 'f' ? 3 : 1, 4, bits, validBits), Chunk("data", Store(Values, kind, bits))));

        Assert.Equal((2, 48000.0, 100L), (played.Info.Antennas, played.Info.RateHz, played.Info.TotalFrames));
        Assert.Empty(played.Info.Warnings);
    }

    [Fact]
    public void OtherChunksAreSteppedOverAndDataChunksJoined()
    {
        byte[] auxi = [.. new byte[32], .. BitConverter.GetBytes(145_000_000), 0];
        Playback played = AssertReads(Wav(
            Chunk("JUNK", new byte[5000]),
            Format(1, 4, 16),
            Chunk("auxi", auxi),
            Chunk("data", Shorts[..100]),
            Chunk("kiwi", new byte[10]),
            Chunk("data", Shorts[100..]),
            Chunk("LIST", new byte[40])));

        Assert.Equal((145e6, 100L), (played.Info.CenterHz, played.Info.TotalFrames));
        Assert.Empty(played.Info.Warnings);
    }

    [Fact]
    public void ALongChunkJoinsTheNextInTheMiddleOfAFrame()
    {
        var values = new float[6 * 400_000];
        for (int at = 0; at < values.Length; at++)
        {
            values[at] = at;
        }

        byte[] data = Floats(values);
        string path = Folder.Write("a.wav", Wav(Format(3, 6, 32), Chunk("data", data[..^1000]), Chunk("data", data[^1000..])));

        Assert.True(values.SequenceEqual(Playback.Of(Playback.Request(path)).Values));
    }

    [Fact]
    public void AForgottenPadByteIsTolerated() =>
        AssertReads(Wav(Format(1, 4, 16), Chunk("note", [1, 2, 3])[..^1], Chunk("data", Shorts)));

    [Theory]
    [InlineData(0u)]
    [InlineData(64u)]
    [InlineData(100_000u)]
    [InlineData(0x7FFFF000u)]
    [InlineData(uint.MaxValue)]
    public void ALengthThatWasNeverWrittenIsMended(uint claimedBytes) =>
        Assert.Contains(
            "crashes", Assert.Single(AssertReads(Wav(Format(1, 4, 16), Chunk("data", Shorts, claimedBytes))).Info.Warnings));

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Rf64TakesItsLengthFromDs64(bool finished)
    {
        byte[] sizes = [.. new byte[8], .. BitConverter.GetBytes(finished ? (long)Shorts.Length : 0), .. new byte[12]];
        byte[] tail = finished ? Chunk("LIST", new byte[64]) : [];
        byte[] file = Wav(Chunk("ds64", sizes), Format(1, 4, 16), Chunk("data", Shorts, uint.MaxValue), tail);
        "RF64"u8.CopyTo(file);

        Assert.Equal(finished, AssertReads(file).Info.Warnings.Count == 0);
    }

    [Theory]
    [InlineData(1, 1, 16, "mono audio")]
    [InlineData(1, 3, 16, "3 channels")]
    [InlineData(1, 34, 16, "16 antennas")]
    [InlineData(7, 2, 8, "encoding 7")]
    public void WhatIsNotIQIsRefused(int tag, int channels, int bits, string cause) =>
        Playback.AssertRefused(Folder.Write("a.wav", Wav(Format(tag, channels, bits), Chunk("data", Shorts))), cause);

    private Playback AssertReads(byte[] file)
    {
        Playback played = Playback.Of(Folder.Write("a.wav", file));
        Assert.Equal(Values, played.Values);
        Assert.Equal(Values, Playback.Of(Playback.Piped(file)).Values);
        return played;
    }
}
