namespace Ncc.Embedded.Core.Transmissions;

/// <summary>Tells when two things that lie apart in frequency come from one transmitter.</summary>
internal static class Kinship
{
    // Two tracks are keyed together if their starts, and their ends, are no further apart than this.
    private const int SlackWindows = 2;

    // The main lobe of a tone that is keyed within the window.
    private const int ToneBins = 8;

    // An I/Q image, a harmonic of the keying or a transmitter's own noise is at least 12 dB down.
    private const double EchoShare = 1.0 / 16;

    /// <summary>
    /// A tone that hops, or a sweep that flies back: the track has just lost what appears nearby, and was never seen to fill
    /// a band of its own.
    /// </summary>
    public static bool HasMovedTo(Track track, BinRange found, double power, long window, int bins)
    {
        double before = Math.Max(track.PowerIn(window - 1), track.PowerIn(window - 2)), kept = track.PowerIn(window);
        bool isTone = Math.Max(track.Latest.Count, found.Count) <= ToneBins, isSweep = 5 * track.Latest.Count < 3 * track.Bins.Count;
        return (isTone || isSweep) && track.IsListed && track.Bins.GapTo(found) <= bins / (isSweep ? 2 : 8)
            && kept < 0.8 * before && (power + kept) / before is > 0.6 and < 1.6;
    }

    /// <summary>Tones of one FSK signal, which share a constant power, or parts of a burst too short to tell.</summary>
    public static bool AreParts(Track first, Track second)
    {
        double correlation = first.CorrelationWith(second);
        bool isClose = first.Bins.GapTo(second.Bins) <= Math.Max(first.Bins.Count, second.Bins.Count) / 2;
        bool areTones = Math.Max(first.Bins.Count, second.Bins.Count) <= 2 * ToneBins;

        // Over 30 windows, two transmitters fall under −0.5 once in 400 times.
        return AreKeyedTogether(first, second) && first.Power / second.Power is > 0.25 and < 4
            && (double.IsNaN(correlation) ? isClose : correlation < (isClose || areTones ? -0.5 : -0.8));
    }

    /// <summary>Something weak that came and went with something strong, or that lasted only while that was switched.</summary>
    public static bool IsEcho(Track weak, Track strong, int bins)
    {
        bool isWithin = weak.First.Window >= strong.First.Window - 1 && weak.Last.Window <= strong.Last.Window + 1;
        bool isClick = weak.Last.Window <= strong.First.Window + 1 || weak.First.Window >= strong.Last.Window - 1;
        bool isImage = weak.Bins.GapTo(new BinRange(bins + 1 - strong.Bins.High, bins + 1 - strong.Bins.Low)) < 0
            && weak.Bins.Count <= strong.Bins.Count + ToneBins && weak.Bins.Count >= strong.Bins.Count / 2;
        bool isKeyedWith = AreKeyedTogether(weak, strong) && strong.First.Window > 0;
        return isWithin && weak.Level < EchoShare * strong.Level && (isClick || isImage || isKeyedWith);
    }

    private static bool AreKeyedTogether(Track first, Track second) =>
        Math.Abs(first.First.Window - second.First.Window) <= SlackWindows
        && Math.Abs(first.Last.Window - second.Last.Window) <= SlackWindows;
}
