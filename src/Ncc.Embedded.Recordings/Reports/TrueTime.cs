using Ncc.Embedded.Core.Sensing;

namespace Ncc.Embedded.Recordings.Reports;

/// <summary>
/// Turns a source's count of frames into a count that keeps pace with time. The two part where samples are missing and were not
/// counted: while a live source is away, and between the captures of a recording.
/// </summary>
internal sealed class TrueTime(SourceInfo source, TimeProvider time)
{
    // Frames arrive in bursts, so measuring each break from the one before would add up their delays. Measuring all from the
    // start would put the receiver's drift into one. So they are measured from the last long run without a break.
    private static readonly TimeSpan SteadyRun = TimeSpan.FromSeconds(10);

    private (long Frame, long Ticks)? _anchor;
    private long _breakTicks;
    private bool _isInBreak;
    private long _breakSample;
    private long _shiftBeforeBreak;
    private long _shift;

    /// <summary>Where a sample that has been reported lies. It may be from before the last break.</summary>
    public long FrameOf(long sample) => sample + (sample < _breakSample ? _shiftBeforeBreak : _shift);

    /// <summary>Where a report begins, which holds so many frames.</summary>
    public long Place(in WindowReport report, long frames)
    {
        if (source.RateHz is not double rate || TicksAt(report.Sample + frames) is not long ticks)
        {
            return report.Sample + _shift;
        }

        if (_anchor is var (frame, since) && (frames == 0 || _isInBreak || report.FollowsGap))
        {
            (_breakSample, _shiftBeforeBreak) = _isInBreak ? (_breakSample, _shiftBeforeBreak) : (report.Sample, _shift);
            long due = frame + (long)Math.Round(TimeSpan.FromTicks(ticks - since).TotalSeconds * rate);
            (_shift, _breakTicks) = (Math.Max(_shift, due - frames - report.Sample), ticks);
        }
        else if (_anchor is null || !source.Kind.IsLive() || ticks - _breakTicks >= SteadyRun.Ticks)
        {
            _anchor = (report.Sample + frames + _shift, ticks);
        }

        _isInBreak = frames == 0;
        return report.Sample + _shift;
    }

    /// <summary>The wall clock where a report ends, if it is known.</summary>
    public DateTime? UtcAtEnd(in WindowReport report, long frames) => report.TimeUtc ?? RecordedAt(report.Sample + frames);

    private long? TicksAt(long end) => source.Kind.IsLive() ? time.GetElapsedTime(0).Ticks : RecordedAt(end)?.Ticks;

    // The frame at the end may already belong to the next capture.
    private DateTime? RecordedAt(long end) => source.TimeAt?.Invoke(Math.Max(0, end - 1));
}
