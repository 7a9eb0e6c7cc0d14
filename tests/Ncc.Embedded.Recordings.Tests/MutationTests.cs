using System.Formats.Tar;
using System.Text;
using Ncc.Embedded.Core;
using Ncc.Embedded.Core.Calibrations;
using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Drivers.Calibrations;
using Ncc.Embedded.Tests.Support;
using static Ncc.Embedded.Tests.Support.Samples;

namespace Ncc.Embedded.Recordings.Tests;

public sealed class MutationTests : RecordingTest
{
    private const int MaxReads = 100_000;

    private const string Captures = """
        {"core:sample_start": 0, "core:header_bytes": 16, "core:frequency": 1e8, "core:datetime": "2024-01-01T00:00:00Z"},
        {"core:sample_start": 40, "core:global_index": 50, "ncc:faults": [{"cause": "bad-crc", "windows": 2}]}
        """;

    private const string Global = """
        , "core:sample_rate": 1000, "core:offset": 0, "core:trailing_bytes": 16, "core:dataset": "a.sigmf-data",
        "core:extensions": [{"name": "ncc", "version": "1.0.0", "optional": true}], "ncc:clip_level": 1
        """;

    private readonly float[] _frames = new float[32 * 32];

    [Theory]
    [InlineData("a.cs16")]
    [InlineData("a.wav")]
    [InlineData("a.rf64")]
    [InlineData("a.npy")]
    [InlineData("a.iqf")]
    [InlineData("a.sigmf")]
    [InlineData("m.sigmf-meta")]
    [InlineData("a.sigmf-collection")]
    [InlineData("a.sdriq")]
    [InlineData("a.uff")]
    [InlineData("a.blue")]
    [InlineData("a.gnuradio")]
    [InlineData("b.dat.hdr")]
    [InlineData("a.sigmf.gz")]
    [InlineData("a.sigmf.zip")]
    [InlineData("a.npz")]
    public void ADamagedRecordingGivesAResultOrARefusal(string name)
    {
        WritePair("a", Metadata(), Floats(Values));
        WritePair("b", Metadata(), Floats(Values));
        Folder.Write("b.dat", Floats(Values));
        Mutations.Check(Valid(name), bytes => Drain(Playback.Request(Folder.Write(name, bytes))));
    }

    [Fact]
    public void DamagedPortaPackNotesGiveAResultOrARefusal()
    {
        string capture = Folder.Write("a.C16", Store(Values, 'i', 16));
        Mutations.Check([.. "sample_rate=500000\r\n"u8], bytes =>
        {
            Folder.Write("a.TXT", bytes);
            Drain(Playback.Request(capture));
        });
    }

    [Theory]
    [InlineData("a.wav")]
    [InlineData("a.iqf")]
    [InlineData("a.uff")]
    [InlineData("a.gnuradio")]
    public void ADamagedPipeGivesAResultOrARefusal(string name) =>
        Mutations.Check(
            Valid(name), bytes => Drain(Playback.Request("-") with { OpenStandardInput = () => new MemoryStream(bytes) }));

    [Fact]
    public void ADamagedCalibrationGivesAResultOrARefusal()
    {
        CalibrationFile.Save(Calibration.TryCreate(1, 1000, 9000, default, [1, 0, 0, 1])!, Folder.PathOf("valid.json"));
        Mutations.Check(
            File.ReadAllBytes(Folder.PathOf("valid.json")), bytes => CalibrationFile.Load(Folder.Write("a.json", bytes)));
    }

    private byte[] Valid(string name)
    {
        byte[] few = Store(Values[..80], 'i', 16);
        byte[] metadata = Encoding.UTF8.GetBytes(Metadata("cf32_le", 2, Global, Captures));
        byte[] sizes = [.. new byte[8], .. BitConverter.GetBytes((long)few.Length), .. new byte[12]];
        return Path.GetExtension(name) switch
        {
            ".wav" => Wav(
                Format(1, 4, 16, 16), Chunk("auxi", new byte[36]), Chunk("data", few), Chunk("kiwi", [1]), Chunk("data", few)),
            ".rf64" => [.. "RF64"u8, .. Wav(Chunk("ds64", sizes), Format(1, 2, 16), Chunk("data", few, uint.MaxValue))[4..]],
            ".npy" => Npy("<c8", "(2, 20)", Floats(Values[..80])),
            ".iqf" => [.. KrakenBlock(Values[..80], 2, 1), .. KrakenBlock([], 2, 2, (4, 1)), .. KrakenBlock(Values[..80], 2, 3)],
            ".sigmf" => Tar(TarEntryFormat.Pax, ("a.sigmf-meta", metadata), ("a.sigmf-data", Floats(Values))),
            ".sdriq" => [.. Written.Sdriq(16), .. few],
            ".uff" => [.. Written.Xml("int16", 16, 512), .. few],
            ".blue" => [.. Written.Blue("CI", few.Length, isBig: false), .. few],
            ".gnuradio" => [.. Written.GnuRadio(160, 0), .. few, .. Written.GnuRadio(160, 0.5), .. few],
            ".hdr" => [.. Written.GnuRadio(160, 0), .. Written.GnuRadio(160, 0.5)],
            ".gz" => Written.Gzip(Valid("a.sigmf")),
            ".zip" => Written.Zip(("a.sigmf-meta", metadata), ("a.sigmf-data", Floats(Values))),
            ".npz" => Written.Zip(("iq.npy", Valid("a.npy")), ("rate.npy", Npy("<f8", "()", new byte[8]))),
            ".sigmf-meta" => metadata,
            ".sigmf-collection" => [.. """{"collection": {"core:streams": [{"name": "a", "hash": "0"}, ["b", "0"]]}}"""u8],
            _ => few,
        };
    }

    private void Drain(RecordingRequest request)
    {
        using ISampleSource source = Recording.Open(request);
        Assert.InRange(source.Info.Antennas, 1, Limits.MaxAntennas);
        // Metadata may honestly tell of many faulted windows. Nothing else may go on for long.
        for (int reads = 0; source.Read(_frames) is { Kind: not (ReadKind.End or ReadKind.Fault) }
            or { Kind: ReadKind.Fault, Cause: not FaultCause.BadCrc }; reads++)
        {
            Assert.True(reads < MaxReads, "The recording never ends.");
        }
    }
}
