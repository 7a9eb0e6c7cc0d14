using MathNet.Numerics.Distributions;
using Ncc.Embedded.Core;
using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Drivers.Encodings;
using Ncc.Embedded.Drivers.Feeds;
using Ncc.Embedded.Drivers.Linux;
using Ncc.Embedded.Drivers.Pipes;
using Ncc.Embedded.Tests.Support;

namespace Ncc.Embedded.Drivers.Tests.Pipes;

public sealed class PipeFeedTests
{
    private static readonly PipeSettings Shorts = new(
        new SampleType(NumberKind.Signed, 16),
        new SourceInfo { Name = "sender", Format = "ci16_le", Antennas = 2, RateHz = 1000 });

    private readonly Notices _notices = new();
    private readonly float[] _frames = new float[4 * 16];

    [LinuxFact]
    public void FramesStayAlignedWhereverAReadEnds()
    {
        var time = new ManualTime();
        Assert.Equal(0, Pipe.Create(out int reader, out int writer));
        using ISampleSource source =
            PipeFeed.OpenSource(Shorts with { Input = reader, Timing = new FeedTiming { Time = time } }, _notices);
        byte[] stream = [.. Enumerable.Range(0, 4 * 330).SelectMany(value => BitConverter.GetBytes((short)value))];
        List<int> values = [];
        foreach (byte[] piece in stream.Chunk(11))
        {
            Descriptor.Write(writer, piece);
            time.Advance(2);
            long position = source.Position;
            source.Read(_frames);
            // A block is handed over in the reads that follow its arrival.
            for (int read = 0; read < 2 && source.Position == position && time.GetTimestamp() > 102; read++)
            {
                values.AddRange(_frames[..(4 * source.Read(_frames).FrameCount)].Select(value => (int)(value * 32768)));
            }
        }

        Libc.Release(ref reader);
        Libc.Release(ref writer);
        Assert.Equal(0, values[0] % 4);
        Assert.InRange(values.Count, 4 * 200, 4 * 330);
        Assert.Equal(Enumerable.Range(values[0], values.Count), values);
    }

    [LinuxFact]
    public void AProgramGetsItsWordsUntouchedAndIsStartedAgain()
    {
        using var folder = new ScratchFolder();
        string starts = folder.PathOf("starts");
        string[] command = ["sh", "-c", "echo >>\"$0\"; echo \"$1\" >&2; exit 3", starts, "hw:0,0 $(x) *"];
        using ISampleSource source = PipeFeed.OpenSource(Shorts with { Command = command }, _notices);

        Eventually.Holds(
            () => source.Read(_frames).FrameCount == 0 && File.Exists(starts) && File.ReadAllText(starts).Length > 2);
        string[] lines = _notices.TakeLines();
        Assert.Equal("sender: hw:0,0 $(x) *", lines[0]);
        Assert.Single(lines, line => line.Contains("exit code 3"));
        Assert.Single(lines, line => line.Contains("hw:0,0"));
    }

    [LinuxTheory]
    [InlineData("wait")]
    [InlineData("exit")]
    public void NeitherAStubbornProgramNorItsChildOutlivesTheSource(string end)
    {
        using var folder = new ScratchFolder();
        string pids = folder.PathOf("pids");
        string[] command = ["sh", "-c", "trap '' TERM; sleep 100 & echo $$ $! >\"$0\"; " + end, pids];
        using (PipeFeed.OpenSource(Shorts with { Command = command }, _notices))
        {
            Eventually.Holds(() => File.Exists(pids) && File.ReadAllText(pids).EndsWith('\n'));
            Assert.True(IsRunning(File.ReadAllText(pids).Trim().Split(' ')[1]));
        }

        Eventually.Holds(() => !File.ReadAllText(pids).Trim().Split(' ').Any(IsRunning));
    }

    [LinuxTheory]
    [InlineData("cu8", 0)]
    [InlineData("ci8", 1)]
    public void AWrongFormatIsPointedOut(string format, int warnings)
    {
        var random = new Random(3);
        Assert.Equal(0, Pipe.Create(out int reader, out int writer));
        Descriptor.Write(writer, [.. Enumerable.Range(0, 5000).Select(_ => (byte)(128 + Normal.Sample(random, 0, 9)))]);
        PipeFeed.OpenSource(Shorts with { Input = reader, Type = SampleType.ParseOption(format) }, _notices).Dispose();
        Libc.Release(ref reader);
        Libc.Release(ref writer);

        Assert.Equal(warnings, _notices.TakeLines().Count(line => line.Contains("give --format cu8")));
    }

    [LinuxFact]
    public void AMissingProgramAndAFileAreRefused()
    {
        PipeSettings absent = Shorts with { Command = ["ncc-none"] };
        Assert.Contains("no such", Assert.Throws<BadInputException>(() => PipeFeed.OpenSource(absent, _notices)).Message);

        using FileStream file = File.OpenRead(Repository.PathOf("LICENSE"));
        PipeSettings settings = Shorts with { Input = (int)file.SafeFileHandle.DangerousGetHandle() };
        Assert.Contains("detect", Assert.Throws<BadInputException>(() => PipeFeed.OpenSource(settings, _notices)).Message);
    }

    private static bool IsRunning(string pid)
    {
        try
        {
            return !File.ReadAllText($"/proc/{pid}/stat").Contains(") Z ");
        }
        catch (IOException)
        {
            return false;
        }
    }
}
