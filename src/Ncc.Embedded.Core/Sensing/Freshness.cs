namespace Ncc.Embedded.Core.Sensing;

/// <summary>How long a live source may take, in ticks of the monotonic clock.</summary>
/// <param name="StallTicks">The longest silence, and the longest that a finished window may wait to be judged.</param>
/// <param name="TicksPerFrame">Zero if the rate is unknown.</param>
/// <param name="WindowFrames">The frames in a window.</param>
internal readonly record struct Freshness(long StallTicks, double TicksPerFrame, int WindowFrames)
{
    /// <summary>The longest that a window may take to fill, and so the longest that its state stands.</summary>
    public long WindowTicks { get; } = StallTicks + (long)Math.Min(WindowFrames * TicksPerFrame, long.MaxValue / 4);

    public static Freshness Of(SourceInfo source, int windowFrames, SensingOptions options)
    {
        long perSecond = options.Time.TimestampFrequency;
        double ticksPerFrame = source.RateHz > 0 ? perSecond / source.RateHz.Value : 0;
        return new(options.StallTimeoutMs * perSecond / 1000, ticksPerFrame, windowFrames);
    }
}
