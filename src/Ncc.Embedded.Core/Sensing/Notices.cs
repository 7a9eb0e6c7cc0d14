using System.Text;
using Ncc.Embedded.Core.Text;

namespace Ncc.Embedded.Core.Sensing;

/// <summary>
/// Lines for standard error from threads that may neither block nor allocate. The console's thread prints them.
/// </summary>
internal sealed class Notices
{
    public const int MaxLineBytes = 400;
    public const string WarningPrefix = "warning: ";

    private const int LineSlots = 32;

    private readonly string?[] _waiting = new string?[16];
    private readonly byte[] _lines = new byte[LineSlots * MaxLineBytes];
    private readonly int[] _lineLengths = new int[LineSlots];
    private readonly List<string> _taken = new(32);
    private long _linesPosted;
    private long _linesTaken;

    /// <summary>The first warnings that were taken, each once. It only grows, so any thread may read it by index.</summary>
    public IReadOnlyList<string> Taken => _taken;

    /// <summary>Takes a warning that was made at start-up. It is dropped if it is waiting already, or too many are.</summary>
    public void Post(string line)
    {
        for (int slot = 0; slot < _waiting.Length; slot++)
        {
            if (Interlocked.CompareExchange(ref _waiting[slot], line, null) is not { } other || ReferenceEquals(other, line))
            {
                return;
            }
        }
    }

    public string? Take()
    {
        for (int slot = 0; slot < _waiting.Length; slot++)
        {
            if (Volatile.Read(ref _waiting[slot]) is string line)
            {
                Remember(line);
                return Interlocked.Exchange(ref _waiting[slot], null);
            }
        }

        return null;
    }

    /// <summary>
    /// Copies a line of UTF-8 that was made just now. Only the thread that reads the source may, and it keeps the rate bounded.
    /// </summary>
    public void PostLine(ReadOnlySpan<byte> line)
    {
        if (_linesPosted - Volatile.Read(ref _linesTaken) < LineSlots)
        {
            int slot = (int)(_linesPosted % LineSlots);
            line.CopyTo(_lines.AsSpan(slot * MaxLineBytes, MaxLineBytes));
            _lineLengths[slot] = line.Length;
            Volatile.Write(ref _linesPosted, _linesPosted + 1);
        }
    }

    /// <summary>Adds the oldest line to <paramref name="text"/>, between a prefix and a line end. False if none waits.</summary>
    public bool TakeLine(string prefix, TextBuffer text)
    {
        if (Volatile.Read(ref _linesPosted) == _linesTaken)
        {
            return false;
        }

        int slot = (int)(_linesTaken % LineSlots);
        text.Add(prefix);
        text.Add(_lines.AsSpan(slot * MaxLineBytes, _lineLengths[slot]));
        text.Add("\n");
        Volatile.Write(ref _linesTaken, _linesTaken + 1);
        return true;
    }

    /// <summary>The lines that wait, for a command that has no console thread. It allocates.</summary>
    public string[] TakeLines()
    {
        var text = new TextBuffer(LineSlots * (MaxLineBytes + 1));
        for (int slot = 0; slot < LineSlots; slot++)
        {
            _ = TakeLine("", text);
        }

        return Encoding.UTF8.GetString(text.Bytes).Split('\n', StringSplitOptions.RemoveEmptyEntries);
    }

    private void Remember(string line)
    {
        bool isKnown = false;
        foreach (string known in _taken)
        {
            isKnown |= known == line;
        }

        if (!isKnown && _taken.Count < _taken.Capacity)
        {
            _taken.Add(line);
        }
    }
}
