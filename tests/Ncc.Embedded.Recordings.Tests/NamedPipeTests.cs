using System.Diagnostics;
using Ncc.Embedded.Tests.Support;

namespace Ncc.Embedded.Recordings.Tests;

public sealed class NamedPipeTests : RecordingTest
{
    [LinuxFact]
    public async Task AnArrayIsReadFromAWriterThatOpensEveryPipeFirst()
    {
        (string first, string second) = (Folder.PathOf("a.cf32"), Folder.PathOf("b.cf32"));
        using (var making = Process.Start("mkfifo", [first, second]))
        {
            await making.WaitForExitAsync();
        }

        Task<Playback> played = Task.Factory.StartNew(() => Playback.Of(first, second), TaskCreationOptions.LongRunning);
        Task writing = Task.Factory.StartNew(() => Write(first, second), TaskCreationOptions.LongRunning);

        await Task.WhenAll(played, writing).WaitAsync(Eventually.Limit);
        Assert.Equal(Values, (await played).Values);
    }

    private void Write(string first, string second)
    {
        float[] planes = Samples.Planar(Values, 2);
        using var b = new FileStream(second, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        using var a = new FileStream(first, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        a.Write(Samples.Floats(planes[..200]));
        b.Write(Samples.Floats(planes[200..]));
    }
}
