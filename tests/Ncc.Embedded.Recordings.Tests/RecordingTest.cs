using Ncc.Embedded.Tests.Support;

namespace Ncc.Embedded.Recordings.Tests;

/// <summary>A scratch folder, and 100 frames of two antennas to put in it.</summary>
public abstract class RecordingTest : IDisposable
{
    private protected ScratchFolder Folder { get; } = new();

    private protected float[] Values { get; } = Samples.Make(100, 2);

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected string WritePair(string name, string metadata, byte[] data)
    {
        Folder.Write($"{name}.sigmf-data", data);
        return Folder.Write($"{name}.sigmf-meta", metadata);
    }
}
