namespace Ncc.Embedded.Core.Sensing;

/// <summary>
/// Decides whether a file's cores share the work or leave it to one of them, by timing both ways. Cores that go by turns all
/// wait for the slowest, so on a machine that has other work one core alone can be several times as fast.
/// </summary>
/// <param name="phaseTicks">How long each timing lasts.</param>
internal sealed class Sharing(long phaseTicks)
{
    // Enough to outlast the batches that were under way at a change.
    private const int MinPhaseTurns = 16;

    // The way that was slower gets one phase in this many, in case the machine's load has changed.
    private const int RetryPhases = 16;

    private bool _isShared = true;
    private long _start, _turns;
    private int _phases;
    private double _otherRate;

    /// <summary>Counts a turn that was taken at this time, and tells whether the next goes to another core.</summary>
    public bool PassesOn(long timestamp)
    {
        _start = _turns++ == 0 ? timestamp : _start;
        if (_turns > MinPhaseTurns && timestamp - _start >= phaseTicks)
        {
            double rate = (_turns - 1.0) / (timestamp - _start);
            if (rate < _otherRate || ++_phases == RetryPhases)
            {
                (_isShared, _otherRate, _phases) = (!_isShared, rate, 0);
            }

            _turns = 0;
        }

        return _isShared;
    }
}
