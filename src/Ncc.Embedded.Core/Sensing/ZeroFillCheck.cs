namespace Ncc.Embedded.Core.Sensing;

internal enum ZeroFill
{
    None,

    /// <summary>The window holds a gap, or a burst over noise that is smaller than a converter step.</summary>
    Possible,

    /// <summary>The zeros lie off the antenna's DC, and a detector would take that step for a signal.</summary>
    Certain,
}

/// <summary>Finds lost samples that a driver has replaced with zeros.</summary>
internal sealed class ZeroFillCheck(int antennas, int windowFrames)
{
    private const int ShortestGapFrames = 32;

    // Noise that is zero or stands still more often than this is coarse, and may rest at zero by chance.
    private const int RareZerosOneIn = 50;
    private const int RareRepeatsOneIn = 4;

    // With no DC, n |mean|² / variance is exponential, and passes this once in e¹⁶ = 9 million windows.
    private const double OffsetThreshold = 16;

    private readonly int _channels = 2 * antennas;

    public ZeroFill Check(ReadOnlySpan<float> window, int iChannel)
    {
        // Every gap covers one of these frames.
        for (int frame = ShortestGapFrames - 1; frame < windowFrames; frame += ShortestGapFrames)
        {
            if (IsZero(window, iChannel, frame) && RunAround(window, iChannel, frame) >= ShortestGapFrames)
            {
                return Examine(window, iChannel);
            }
        }

        return ZeroFill.None;
    }

    private ZeroFill Examine(ReadOnlySpan<float> window, int iChannel)
    {
        int run = 0, strayZeros = 0, repeats = 0, count = 0;
        double sumI = 0, sumQ = 0, energy = 0;
        for (int at = iChannel; at < window.Length; at += _channels)
        {
            double i = window[at], q = window[at + 1];
            if (i == 0 && q == 0)
            {
                run++;
                continue;
            }

            // A run at the window's edge may be the end of a longer one.
            strayZeros += run < ShortestGapFrames && count > 0 ? run : 0;
            repeats += count > 0 && i == window[at - _channels] && q == window[at + 1 - _channels] ? 1 : 0;
            run = 0;
            count++;
            (sumI, sumQ, energy) = (sumI + i, sumQ + q, energy + (i * i) + (q * q));
        }

        double offsetEnergy = ((sumI * sumI) + (sumQ * sumQ)) / count;
        bool isCoarse = strayZeros * RareZerosOneIn > count || repeats * RareRepeatsOneIn > count;
        return count < ShortestGapFrames || isCoarse ? ZeroFill.None
            : offsetEnergy * count > OffsetThreshold * (energy - offsetEnergy) ? ZeroFill.Certain
            : ZeroFill.Possible;
    }

    private int RunAround(ReadOnlySpan<float> window, int iChannel, int frame)
    {
        int first = frame, end = frame + 1;
        while (end - first < ShortestGapFrames && first > 0 && IsZero(window, iChannel, first - 1))
        {
            first--;
        }

        while (end - first < ShortestGapFrames && end < windowFrames && IsZero(window, iChannel, end))
        {
            end++;
        }

        return end - first;
    }

    private bool IsZero(ReadOnlySpan<float> window, int iChannel, int frame) =>
        window[(frame * _channels) + iChannel] == 0 && window[(frame * _channels) + iChannel + 1] == 0;
}
