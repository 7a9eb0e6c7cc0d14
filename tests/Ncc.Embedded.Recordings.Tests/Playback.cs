using Ncc.Embedded.Core;
using Ncc.Embedded.Core.Sensing;

namespace Ncc.Embedded.Recordings.Tests;

/// <summary>All that a recording gives: its values, and each gap or fault with the position where it came.</summary>
internal sealed record Playback(SourceInfo Info, float[] Values, List<(long Position, ReadResult Result)> Breaks)
{
    public const int WindowFrames = 16;

    public static RecordingRequest Request(params string[] paths) => new() { Paths = paths, WindowFrames = _ => WindowFrames };

    public static RecordingRequest Piped(byte[] bytes) => Request("-") with { OpenStandardInput = () => new Trickle(bytes) };

    public static Playback Of(params string[] paths) => Of(Request(paths));

    public static Playback Of(RecordingRequest request)
    {
        using ISampleSource source = Recording.Open(request);
        List<float> values = [];
        List<(long, ReadResult)> breaks = [];
        // An awkward size, so that reads end in the middle of every block.
        var frames = new float[37 * 2 * source.Info.Antennas];
        for (ReadResult result; (result = source.Read(frames)).Kind != ReadKind.End;)
        {
            values.AddRange(frames.AsSpan(0, result.FrameCount * 2 * source.Info.Antennas));
            if (result.Kind != ReadKind.Frames)
            {
                breaks.Add((source.Position, result));
            }
        }

        return new Playback(source.Info, [.. values], breaks);
    }

    public static void AssertRefused(string path, string cause) => AssertRefused(Request(path), Path.GetFileName(path), cause);

    public static void AssertRefused(RecordingRequest request, string name, string cause)
    {
        string message = Assert.Throws<BadInputException>(() => Of(request)).Message;
        Assert.Contains(name, message);
        Assert.Contains(cause, message);
    }

    /// <summary>A pipe that hands over a few bytes at a time.</summary>
    private sealed class Trickle(byte[] bytes) : MemoryStream(bytes)
    {
        public override int Read(Span<byte> buffer) => base.Read(buffer[..Math.Min(buffer.Length, 1 + (int)(Position % 23))]);
    }
}
