using Microsoft.Win32.SafeHandles;
using Ncc.Embedded.Core;
using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Core.Text;
using Ncc.Embedded.Drivers.Files;

namespace Ncc.Embedded.Outputs.Tracing;

/// <summary>
/// Writes the trace from a thread of its own. A slow disk makes a recording wait, and costs a live node only lines.
/// </summary>
internal sealed class TraceOutput : IOutput
{
    private const int Chunks = 16;
    private const int ChunkBytes = 32 * 1024;
    private const int PatienceMs = 2000;

    private readonly string _path;
    private readonly long _maxBytes;
    private readonly RunContext _run;
    private readonly SlotQueue _queue = new(Chunks, urgent: true);
    private TextBuffer[] _chunks = [];
    private TraceRecords? _records;
    private SafeFileHandle? _file;
    private Worker? _worker;
    private string? _fullWarning, _failureWarning, _dropWarning;
    private long _writtenBytes;
    private bool _isLive;
    private volatile bool _hasEnded, _isClosed;

    /// <exception cref="BadInputException">The file cannot be written, or exists and is no trace.</exception>
    public TraceOutput(string path, int maxMegabytes, RunContext run)
    {
        OutputFile.CheckOwn(path, TraceRecords.Signature, "trace");
        (_path, _maxBytes, _run) = (path, maxMegabytes * 1_000_000L, run);
        _fullWarning = $"{path}: the trace has reached {maxMegabytes} MB and ends here. Raise trace.maxMb for a longer one.";
        _failureWarning = $"{path}: the trace cannot be written, and ends here. Sensing goes on.";
        _dropWarning = $"{path}: the disk is too slow for the trace, so some windows are missing from it.";
    }

    public bool WantsBand => true;

    public void Begin(SourceInfo source, int windowFrames)
    {
        (_records, _isLive) = (new TraceRecords(_run.Background!, _run.Channels.Plan), source.Kind.IsLive());
        _chunks = [.. Enumerable.Range(0, Chunks).Select(_ => new TextBuffer(ChunkBytes + _records.MaxBytes))];
        _file = OutputFile.Create(_path, overwrite: true);
        _worker = new Worker("trace", _run.Totals, Step);
    }

    public void Write(in WindowReport report, ReadOnlySpan<float> samples)
    {
        while (!_isLive && !_queue.HasRoom && !_run.Stop.IsSet)
        {
            _queue.WaitForRoom();
        }

        if (!_queue.HasRoom)
        {
            Warn(ref _dropWarning);
        }
        else if (!_isClosed)
        {
            _records!.Append(report, _chunks[_queue.WriteSlot]);
            PublishFrom(ChunkBytes);
        }
    }

    public void Tick() => PublishFrom(1);

    public void Stop()
    {
        PublishFrom(1);
        _hasEnded = true;
        _queue.WakeReader();
    }

    public void Dispose()
    {
        _hasEnded = true;
        if (_worker?.Join(PatienceMs) != false)
        {
            _file?.Dispose();
            _queue.Dispose();
        }
    }

    private void PublishFrom(int bytes)
    {
        if (_queue.HasRoom && _chunks[_queue.WriteSlot].Length >= bytes)
        {
            _queue.Publish();
        }
    }

    private bool Step()
    {
        // Read first: every chunk was published before the end.
        bool hasEnded = _hasEnded;
        for (_ = hasEnded || _queue.WaitForItem(); _queue.HasItem; _queue.Release())
        {
            Save(_chunks[_queue.ReadSlot].Bytes);
            _chunks[_queue.ReadSlot].Clear();
        }

        return !hasEnded;
    }

    private void Save(ReadOnlySpan<byte> lines)
    {
        try
        {
            if (!_isClosed && _writtenBytes + lines.Length > _maxBytes)
            {
                _isClosed = true;
                Warn(ref _fullWarning);
            }

            OutputFile.Write(_file!, _isClosed ? [] : lines, _writtenBytes);
            _writtenBytes += lines.Length;
        }
        catch (IOException)
        {
            _isClosed = true;
            Warn(ref _failureWarning);
        }
    }

    private void Warn(ref string? warning)
    {
        if (warning is not null)
        {
            _run.Notices.Post(warning);
            warning = null;
        }
    }
}
