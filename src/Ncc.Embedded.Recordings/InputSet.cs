using Ncc.Embedded.Drivers.Files;

namespace Ncc.Embedded.Recordings;

/// <summary>The open files behind one recording, and what reading them has brought to light.</summary>
internal sealed class InputSet(Func<Stream> openStandardInput) : IDisposable
{
    private readonly List<IDisposable> _open = [];
    private readonly Dictionary<string, Task<FileStream>> _opening = [];

    public List<string> Paths { get; } = [];

    public List<string> Warnings { get; } = [];

    /// <summary>One for each recording in an array, in order.</summary>
    public List<Dataset> Datasets { get; } = [];

    public bool HasPipe { get; private set; }

    /// <summary>Starts to open the named pipes, whose writer may open them all, in any order, before it writes.</summary>
    public void OpenPipes(IEnumerable<string> paths)
    {
        foreach (string path in paths.Where(path => File.Exists(path) && new FileInfo(path).Length == 0))
        {
            _opening[path] = Task.Factory.StartNew(
                () => InputFile.Open(path), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }
    }

    public ByteInput Open(string path)
    {
        bool isStandard = path == RecordingRequest.StandardInput;
        Stream stream = isStandard ? openStandardInput()
            : _opening.Remove(path, out Task<FileStream>? opening) ? opening.GetAwaiter().GetResult()
            : InputFile.Open(path);
        _open.Add(stream);
        if (!isStandard)
        {
            Paths.Add(path);
        }

        var input = new ByteInput(isStandard ? "standard input" : path, stream, Warnings);
        HasPipe |= input.Length is null;
        return input.Head.IsEmpty ? throw input.Refuse("it is empty. Check that the recorder or the download finished.") : input;
    }

    public void Dispose() => _open.ForEach(stream => stream.Dispose());
}
