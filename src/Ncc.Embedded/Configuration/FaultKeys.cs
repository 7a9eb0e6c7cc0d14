using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Drivers.Buses;
using Ncc.Embedded.Drivers.Virtual;

namespace Ncc.Embedded.Configuration;

/// <summary>The keys that make a virtual board fail at random.</summary>
internal static class FaultKeys
{
    public static readonly Key<long?> MeanGap = Key.Count("scene.faults.meanGapFrames", 1);
    public static readonly Key<string?> Log = Key.Path("scene.faults.log");

    public static readonly Key[] All = [MeanGap, Log];

    /// <summary>Opens a source, with faults if the board is virtual and the settings ask for them.</summary>
    public static ISampleSource Inject(Settings settings, IBoard board, Func<ISampleSource> openSource)
    {
        if (board is not VirtualBoard virtualBoard || settings.Get(MeanGap) is not long meanGapFrames)
        {
            return openSource();
        }

        Stream log = OpenLog(settings);
        return new FaultInjector(openSource(), virtualBoard, meanGapFrames, SceneKeys.ReadSeed(settings), log);
    }

    private static Stream OpenLog(Settings settings)
    {
        try
        {
            return settings.Get(Log) is string path
                ? new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.Read, bufferSize: 0)
                : Stream.Null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw settings.Refuse(Log, $"{error.Message} Choose a folder that exists and may be written.");
        }
    }
}
