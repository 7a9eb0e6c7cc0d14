using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Core.Text;
using Ncc.Embedded.Drivers.Buses;
using Ncc.Embedded.Drivers.Simulation;

namespace Ncc.Embedded.Drivers.Virtual;

/// <summary>Makes a virtual board fail at random while a source reads it, and logs which samples each fault touched.</summary>
internal sealed class FaultInjector : ISampleSource
{
    private const double LongestFrames = 1024;

    private readonly Trouble[] _troubles =
    [
        new("bit-errors", ChipFault.BitErrors),
        new("miso-high", ChipFault.MisoHigh),
        new("miso-low", ChipFault.MisoLow),
        new("repeated-value", ChipFault.RepeatedValue),
        new("vanished", ChipFault.Vanished),
        new("never-ready", ChipFault.NeverReady),
        new("power-cycle", ChipFault.None, static (_, chip) => chip.PowerCycle()),
        new("late-read", ChipFault.None, static (self, _) => self._board.Advance(self.RandomLengthNs(leastFrames: 4))),
    ];

    private readonly ISampleSource _source;
    private readonly VirtualBoard _board;
    private readonly ChipModel[] _chips;
    private readonly RandomSource _random;
    private readonly Stream _log;
    private readonly TextBuffer _line = new(256);
    private readonly double _frameNs;
    private readonly double _meanGapNs;
    private Trouble? _trouble;
    private long _startNs;
    private long _endNs;
    private bool _isInForce;
    private bool _isDelivering;

    /// <summary>Takes over the source and the log.</summary>
    public FaultInjector(ISampleSource source, VirtualBoard board, long meanGapFrames, int seed, Stream log)
    {
        (_source, _board, _log) = (source, board, log);
        _chips = [.. board.Chips];
        _random = new RandomSource(~(long)seed);
        _frameNs = MonotonicClocks.NsPerSecond / source.Info.RateHz!.Value;
        _meanGapNs = meanGapFrames * _frameNs;
        Schedule();
        board.Advanced += StartOrEnd;
    }

    public SourceInfo Info => _source.Info;

    public long Position => _source.Position;

    public ReadResult Read(Span<float> frames)
    {
        long sample = Position, beforeNs = _board.NowNs;
        ReadResult result = _source.Read(frames);
        _isDelivering = result.Kind == ReadKind.Frames;
        if (_trouble is { } trouble)
        {
            double exposedFrames = Math.Max(0, Math.Min(_endNs, _board.NowNs) - Math.Max(_startNs, beforeNs)) / _frameNs;
            _line.Clear();
            _line.Add($"{{\"fault\":\"{trouble.Name}\",\"sample\":{sample},\"frames\":{Position - sample}");
            _log.Write(_line.Add($",\"exposedFrames\":{exposedFrames:F2}}}\n").Bytes);
            // A blow spoils all that follows it until the driver starts the chips again.
            if (!_isInForce || (trouble.Strike is not null && result.Kind == ReadKind.Fault))
            {
                Schedule();
            }
        }

        return result;
    }

    public void Dispose()
    {
        _board.Advanced -= StartOrEnd;
        _source.Dispose();
        _log.Dispose();
    }

    private void Schedule()
    {
        (_trouble, _isInForce) = (null, false);
        _startNs = _board.NowNs + (long)Math.Min(-_meanGapNs * Math.Log(_random.NextUniform()), long.MaxValue / 2);
    }

    private void StartOrEnd()
    {
        if (_trouble is null && _isDelivering && _board.NowNs >= _startNs)
        {
            Start(Pick(_troubles), Pick(_chips));
        }
        else if (_isInForce && _board.NowNs >= _endNs)
        {
            foreach (ChipModel chip in _chips)
            {
                chip.Fault = ChipFault.None;
            }

            _isInForce = false;
        }
    }

    private void Start(Trouble trouble, ChipModel chip)
    {
        _trouble = trouble;
        trouble.Strike?.Invoke(this, chip);
        chip.Fault = trouble.Fault;
        (_startNs, _isInForce) = (_board.NowNs, true);
        _endNs = trouble.Strike is null ? _startNs + RandomLengthNs(leastFrames: 1) : long.MaxValue;
    }

    // Even on a logarithmic scale, so that glitches within one window are as common as outages of many.
    private long RandomLengthNs(double leastFrames) =>
        (long)(_frameNs * leastFrames * Math.Pow(LongestFrames / leastFrames, _random.NextUniform()));

    private T Pick<T>(T[] choices) => choices[_random.NextBits() % (ulong)choices.Length];

    /// <summary>A fault that lasts a while, or one blow.</summary>
    private sealed record Trouble(string Name, ChipFault Fault, Action<FaultInjector, ChipModel>? Strike = null);
}
