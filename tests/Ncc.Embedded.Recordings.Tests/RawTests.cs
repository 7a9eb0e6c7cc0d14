using System.Text;
using Ncc.Embedded.Drivers.Encodings;
using static Ncc.Embedded.Tests.Support.Samples;

namespace Ncc.Embedded.Recordings.Tests;

public sealed class RawTests : RecordingTest
{
    [Theory]
    [InlineData("ci8", 'i', 8)]
    [InlineData("ci16_le", 'i', 16)]
    [InlineData("ci16_be", 'i', 16)]
    [InlineData("cu16_le", 'u', 16)]
    [InlineData("cu16_be", 'u', 16)]
    [InlineData("ci32_le", 'i', 32)]
    [InlineData("ci32_be", 'i', 32)]
    [InlineData("cu32_le", 'u', 32)]
    [InlineData("cu32_be", 'u', 32)]
    [InlineData("cf32_le", 'f', 32)]
    [InlineData("cf32_be", 'f', 32)]
    [InlineData("cf64_le", 'f', 64)]
    [InlineData("cf64_be", 'f', 64)]
    public void EveryTypeIsReadFromFilesAndPipesAndWrittenBack(string format, char kind, int bits)
    {
        // Three antennas and more than a block, so that a frame straddles two blocks.
        float[] values = Make(11_001, 3);
        byte[] stored = Store(values, kind, bits, format.EndsWith("_be", StringComparison.Ordinal));
        var written = new byte[stored.Length];
        SampleEncoder.Encode(SampleType.ParseOption(format), values, written);

        Assert.Equal(
            values, Playback.Of(Playback.Request(Folder.Write("a.bin", stored)) with { Format = format, Antennas = 3 }).Values);
        Assert.Equal(values, Playback.Of(Playback.Piped(stored) with { Format = format, Antennas = 3 }).Values);
        Assert.Equal(stored, written);
    }

    [Fact]
    public void UnsignedBytesAreCentredAndClipAtBothRails()
    {
        Playback played = Playback.Of(Folder.Write("a.cu8", [.. Enumerable.Range(0, 256).Select(code => (byte)code)]));

        Assert.Equal(0, played.Values.Sum());
        Assert.Equal((-played.Info.ClipLevel, played.Info.ClipLevel), (played.Values[0], played.Values[^1]));
    }

    [Fact]
    public void EncodingClipsAtTheRails()
    {
        var stored = new byte[4];
        SampleEncoder.Encode(SampleType.ParseOption("cu8"), [-3, 3, -0.003f, 0.003f], stored);
        Assert.Equal([0, 255, 127, 128], stored);
    }

    [Theory]
    [InlineData("g001_433.92M_250k.cu8", "cu8", 250e3, 433.92e6)]
    [InlineData("G002_868M_1024K.CS16", "ci16_le", 1024e3, 868e6)]
    [InlineData("gfile001.data", "cu8", null, null)]
    [InlineData("RTL-SDR-20230505_101010-433_92MHz-2_4MSps-2MHz.complex16s", "ci8", 2.4e6, 433.92e6)]
    [InlineData("door_7086kHz_2.4Msps.complex32s", "ci16_le", 2.4e6, 7086e3)]
    [InlineData("gqrx_20240101_120000_145800000_1800000_fc.raw", "cf32_le", 1.8e6, 145.8e6)]
    [InlineData("runs_250k/mimo_2mm_5kb.CFILE", "cf32_le", null, null)]
    [InlineData("SDRconnect_IQ_20251123_173458_800000HZ.wav", null, null, 800e3)]
    [InlineData("gate-f4.342500e+08-s2.000000e+06-t20200916152347.cfile", "cf32_le", 2e6, 434.25e6)]
    [InlineData("gps_10ms_4MHz.cf32", "cf32_le", null, null)]
    [InlineData("cap_2.4GHz_20MHz.cf32", "cf32_le", null, 2.4e9)]
    [InlineData("cap_20MHz_2.4GHz_10Msps.cf32", "cf32_le", 10e6, 2.4e9)]
    [InlineData("lte_20MHz_30.72Msps.cf32", "cf32_le", 30.72e6, null)]
    [InlineData("sweep_433MHz_868MHz.cf32", "cf32_le", null, null)]
    [InlineData("iss_145.8MHz.cu8", "cu8", null, 145.8e6)]
    public void NamesGiveTypeRateAndCentre(string name, string? type, double? rateHz, double? centerHz)
    {
        var parsed = RecordingName.Parse(name);
        Assert.Equal((type, rateHz, centerHz), (parsed.Type?.Name, parsed.RateHz, parsed.CenterHz(parsed.RateHz)));
    }

    [Fact]
    public void EachFactHasItsOrigin()
    {
        string path = Folder.Write("a_250k.cf32", Floats(Values));
        var named = Playback.Of(path).Info;
        var told = Playback.Of(Playback.Request(path) with { Format = "ci16_le", Antennas = 2, RateHz = 5 }).Info;

        Assert.Equal(("file name", "default", "file name", 200L),
            (named.FormatOrigin, named.AntennasOrigin, named.RateOrigin, named.TotalFrames));
        Assert.Equal(("option", "option", "option", 5.0), (told.FormatOrigin, told.AntennasOrigin, told.RateOrigin, told.RateHz));
    }

    [Fact]
    public void ARaggedEndIsAWarning()
    {
        Playback played = Playback.Of(Folder.Write("a.cf32", [.. Floats(Values), 1, 2, 3]));

        Assert.Equal(Values, played.Values);
        Assert.Contains("last 3 bytes", Assert.Single(played.Info.Warnings));
    }

    [Theory]
    [InlineData("a.cu8", "", "empty")]
    [InlineData("a.cf32", "\0\0\0\0\0\0\0\0", "shorter than one window")]
    [InlineData("a.cu8", "\n\n<!DOCTYPE html>\n<html><p>caf\u00e9</p></html>", "web page")]
    [InlineData("a.cu8", "version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\nsize 12345\n", "git lfs pull")]
    [InlineData("a.cs16", "0.125,0.5\n-0.25,0.75\n0.125,0.5\n-0.25,0.75\n0.125,0.5\n-0.25,0.75\n0.125,0.5\n", "text")]
    [InlineData("a.cu8", "PK\u0003\u0004\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0", "zip archive")]
    [InlineData("a.xyz", "\0\0\0\0", "--format")]
    [InlineData("a.wav", "\0\0\0\0", "WAV")]
    public void WhatIsNoRecordingIsRefused(string name, string content, string cause) =>
        Playback.AssertRefused(Folder.Write(name, Encoding.UTF8.GetBytes(content)), cause);

    [Fact]
    public void QuietBytesThatAreAllPrintableAreSamples() =>
        Assert.Equal(400, Playback.Of(
            Folder.Write("a.cu8", [.. Enumerable.Range(0, 400).Select(at => (byte)(122 + (at * 7 % 5)))])).Values.Length);

    [Fact]
    public void APipeShorterThanAWindowIsRefused() =>
        Playback.AssertRefused(Playback.Piped(new byte[30]) with { Format = "cu8" }, "standard input", "15 frames");

    [Fact]
    public void AFilePerAntennaIsInterleavedUpToTheShortest()
    {
        float[] values = Make(5000, 2);
        string first = Folder.Write("a.cf32", [.. Floats(Antenna(values, 0, 2)), .. new byte[80]]);
        Playback played = Playback.Of(first, Folder.Write("b.cs16", Store(Antenna(values, 1, 2), 'i', 16)));

        Assert.Equal(values, played.Values);
        Assert.Equal((2, 5000L), (played.Info.Antennas, played.Info.TotalFrames));
        Assert.Contains("b.cs16: shorter than", Assert.Single(played.Info.Warnings));
    }

    [Fact]
    public void AntennaFilesMustShareARateAndDiffer()
    {
        string first = Folder.Write("a_250k.cf32", Floats(Values));

        Playback.AssertRefused(Playback.Request(first, Folder.Write("b_1024k.cf32", Floats(Values))), "b_1024k", "rate");
        Playback.AssertRefused(Playback.Request(first, first), "a_250k", "twice");
    }
}
