namespace Ncc.Embedded.Drivers.Feeds;

/// <summary>Measures a stream's rate over spans of time, in seconds, and tells when it is not the rate that was given.</summary>
internal sealed class RateWatch(double rateHz)
{
    private const double Span = 1.5;

    // A span ends where a burst begins, so that the size of the sender's blocks adds no error. Such a read follows a pause.
    private const double Pause = 0.002;
    private const double LongestSpan = 2;

    // A hold-up makes one span slow and the next fast, so only spans in a row that err the same way count.
    private const double WrongRatio = 1.25;
    private const int WrongSpans = 2;

    // Fine enough to tell 44,100 from 48,000.
    private const double DoubtfulRatio = 1.05;
    private const int DoubtfulSpans = 4;

    private double? _start;
    private double _last;
    private long _frames;
    private int _wrong;
    private int _doubtful;

    /// <summary>Over the last whole span.</summary>
    public double MeasuredHz { get; private set; }

    /// <summary>So far off that fresh frames cannot be told from a backlog, or from frames that wait somewhere.</summary>
    public bool IsWrong => Math.Abs(_wrong) >= WrongSpans;

    public bool IsDoubtful => IsWrong || Math.Abs(_doubtful) >= DoubtfulSpans;

    /// <summary>Drops the span that is under way, because the stream broke.</summary>
    public void Restart() => _start = null;

    public void Note(double now, int frames)
    {
        double? elapsed = now - _start;
        if (elapsed >= (now - _last >= Pause ? Span : LongestSpan))
        {
            MeasuredHz = _frames / elapsed.Value;
            _wrong = Count(_wrong, WrongRatio);
            _doubtful = Count(_doubtful, DoubtfulRatio);
            _start = null;
        }

        _frames = _start is null ? frames : _frames + frames;
        _start ??= now;
        _last = now;
    }

    // Counts fast spans upward and slow ones downward.
    private int Count(int spans, double ratio) =>
        MeasuredHz > rateHz * ratio ? Math.Max(spans, 0) + 1 : MeasuredHz < rateHz / ratio ? Math.Min(spans, 0) - 1 : 0;
}
