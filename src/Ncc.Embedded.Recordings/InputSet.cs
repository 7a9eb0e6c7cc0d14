using Ncc.Embedded.Core;
using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Drivers.Encodings;
using Ncc.Embedded.Drivers.Files;
using Ncc.Embedded.Recordings.Packing;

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

    /// <summary>Opens a file or standard input, and unpacks it if it is gzipped.</summary>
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
        return input.Head.IsEmpty ? throw input.Refuse("it is empty. Check that the recorder or the download finished.")
            : Gzip.Starts(input.Head) ? Gzip.Unpack(input, this)
            : input;
    }

    /// <summary>What a decompressor gives, which <paramref name="start"/> makes.</summary>
    public ByteInput Unpack(string name, string fileName, Func<Stream> start, bool canRepeat)
    {
        HasPipe = true;
        try
        {
            var input = new ByteInput(name, Own(start()), Warnings, isUnpacked: true)
            {
                FileName = fileName,
                Repeat = canRepeat ? () => Unpack(name, fileName, start, canRepeat) : null,
            };
            return input.Head.IsEmpty ? throw input.Refuse("nothing can be unpacked from it. Copy it again.") : input;
        }
        catch (Exception error) when (error is InvalidDataException or IOException or ArgumentException or NotSupportedException)
        {
            throw new BadInputException($"{name}: damaged, or packed by another method than deflate. Unpack it first.", error);
        }
    }

    public T Own<T>(T resource)
        where T : IDisposable
    {
        _open.Add(resource);
        return resource;
    }

    /// <summary>A recording whose samples lie interleaved in one stretch of an input.</summary>
    public InterleavedSource Interleaved(ByteInput input, StatedFacts facts, RecordingRequest request, Extent extent)
    {
        (SampleType type, SourceInfo info) = facts.Settle(input, request);
        info = info with { TotalFrames = input.Length is null ? null : extent.Bytes / (2 * info.Antennas * type.Bytes) };
        Datasets.Add(facts.HasQFirst ? new Dataset(type, info) : Dataset.Within(input, extent, type, info));
        return new InterleavedSource(input, type, info, [extent]) { HasQFirst = facts.HasQFirst };
    }

    public void Dispose() => _open.ForEach(stream => stream.Dispose());
}
