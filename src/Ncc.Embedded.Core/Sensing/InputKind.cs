namespace Ncc.Embedded.Core.Sensing;

/// <summary>What a source is. Everything that the loop and the outputs do differently for a source follows from this.</summary>
internal enum InputKind
{
    /// <summary>A recording that arrives through a pipe. It waits for the node, and may itself pause for any time.</summary>
    PipedRecording,

    /// <summary>A recording of known length, which never keeps a reader waiting for long.</summary>
    File,

    /// <summary>A virtual board whose time waits for the node.</summary>
    Simulation,

    /// <summary>Live frames that a server sends on request, so that the node may pause without losing its place.</summary>
    Server,

    /// <summary>Live frames that are lost, or grow old unseen, unless they are read at once.</summary>
    Device,
}

internal static class InputKinds
{
    /// <summary>The frames tell of now: silence is a fault, and no output may hold up sensing.</summary>
    public static bool IsLive(this InputKind kind) => kind is InputKind.Server or InputKind.Device;

    public static bool IsRecording(this InputKind kind) => kind is InputKind.File or InputKind.PipedRecording;
}
