using Ncc.Embedded.Drivers.Files;

namespace Ncc.Embedded.Recordings.SigMF;

/// <summary>The paths of a pair that may be written. Making one refuses the others, before any work is done.</summary>
internal sealed class PairTarget
{
    /// <summary>Takes a name with or without one of the pair's extensions.</summary>
    public PairTarget(string name, bool overwrite)
    {
        (MetadataPath, DataPath) = SigMFNames.PairOf(name, "--out");
        Overwrite = overwrite;
        OutputFile.Check(MetadataPath, overwrite);
        OutputFile.Check(DataPath, overwrite);
    }

    public string MetadataPath { get; }

    public string DataPath { get; }

    public bool Overwrite { get; }
}
