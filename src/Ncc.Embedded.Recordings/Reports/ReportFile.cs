using Ncc.Embedded.Core;
using Ncc.Embedded.Drivers.Files;
using Ncc.Embedded.Drivers.Linux;

namespace Ncc.Embedded.Recordings.Reports;

/// <summary>Where a report goes. It replaces an earlier report, but no other file, and a reader never sees half of one.</summary>
internal sealed class ReportFile
{
    private readonly ReplacedFile? _onLinux;

    /// <exception cref="BadInputException">The page cannot or may not be written there.</exception>
    public ReportFile(string path)
    {
        OutputFile.CheckOwn(path, ReportPage.Signature, "report");
        AtomicFile.CheckWritable(path);
        (Path, _onLinux) = (path, OperatingSystem.IsLinux() ? new ReplacedFile(path) : null);
    }

    public string Path { get; }

    /// <summary>Writes the page for good. If that fails, the one before stays.</summary>
    public void Save(ReadOnlySpan<byte> page)
    {
        try
        {
            AtomicFile.Write(Path, page);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
        {
            throw new IOException($"{Path}: the report cannot be written: {error.Message.Split(" : ")[0]}", error);
        }
    }

    /// <summary>Writes a page that the next will soon replace. On Linux it allocates nothing.</summary>
    public bool TryRefresh(ReadOnlySpan<byte> page)
    {
        if (_onLinux is not null)
        {
            return _onLinux.Replace(page) == 0;
        }

        try
        {
            Save(page);
            return true;
        }
        catch (IOException)
        {
            return false;
        }
    }
}
