using Ncc.Embedded.Drivers.Encodings;

namespace Ncc.Embedded.Recordings;

/// <summary>Gathers a recording's first samples, past any padding, and warns once if they are of another type.</summary>
internal sealed class TypeWatch(ByteInput input, SampleType type)
{
    private const int WordBytes = 8;

    private readonly byte[] _probe = NewProbe(type);
    private int _filled;
    private bool _isDone;

    public void Add(ReadOnlySpan<byte> bytes)
    {
        while (!_isDone && !bytes.IsEmpty)
        {
            int count = Math.Min(bytes.Length, _probe.Length - _filled);
            bytes[..count].CopyTo(_probe.AsSpan(_filled));
            bytes = bytes[count..];
            _filled += count;
            if (_filled == _probe.Length)
            {
                // A word that only repeats is padding, and whole words are dropped, so that the rest stays aligned.
                int padding = _probe.AsSpan().CommonPrefixLength(_probe.AsSpan(WordBytes)) / WordBytes * WordBytes;
                _probe.AsSpan(padding).CopyTo(_probe);
                _filled -= padding;
                if (padding == 0)
                {
                    Finish();
                }
            }
        }
    }

    public void Finish()
    {
        if (!_isDone && TypeCheck.BetterType(type, _probe.AsSpan(0, _filled)) is SampleType fit)
        {
            input.Warn($"read as {type.Name}, but its first samples look like {fit.Name}. If so, the results mean nothing: "
                + $"give --format {fit.Name}.");
        }

        _isDone = true;
    }

    // The first check builds its tables of types, which must happen at start-up and not among the windows.
    private static byte[] NewProbe(SampleType type)
    {
        var probe = new byte[TypeCheck.EnoughBytes];
        _ = TypeCheck.BetterType(type, probe);
        return probe;
    }
}
