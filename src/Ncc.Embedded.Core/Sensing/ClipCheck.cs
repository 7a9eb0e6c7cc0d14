using System.Numerics;

namespace Ncc.Embedded.Core.Sensing;

internal enum Clipping
{
    None,
    Light,
    Heavy,
}

/// <summary>Finds values at the converter's rail, which lies under full scale if its bits do not fill the word.</summary>
internal sealed class ClipCheck(int antennas, int windowFrames, float clipLevel)
{
    private const double HeavyShare = 0.05;

    // Noise reaches its highest value once or twice. Only a rail gathers more.
    private readonly int _pileFrames = Math.Max(4, windowFrames / 100);
    private readonly int _channels = 2 * antennas;

    // A level that is lower than a 10-bit word's was stated, or is that of 8-bit words, which are always full.
    private readonly bool _mayHideRail = clipLevel > 511f / 512;

    public Clipping Check(ReadOnlySpan<float> window, int channel, float lowest, float highest)
    {
        if (highest >= clipLevel || lowest <= -clipLevel)
        {
            return Grade(Count(window, channel, clipLevel));
        }

        int piled = _mayHideRail && HiddenRail(lowest, highest) is float rail ? Count(window, channel, rail) : 0;
        return piled >= _pileFrames ? Grade(piled) : Clipping.None;
    }

    // A converter of n bits ends at the codes 2ⁿ⁻¹ − 1 and −2ⁿ⁻¹, and drivers scale those by a power of two.
    private static float? HiddenRail(float lowest, float highest)
    {
        float peak = Math.Max(highest, -lowest);
        if (highest - lowest < peak / 2)
        {
            // Faint noise on an offset that happens to be such a code.
            return null;
        }

        if (IsTopCode(highest) && peak <= highest * (128f / 127))
        {
            return highest;
        }

        // Coarse noise ends at a power of two as well, so the other extreme must show steps of under 1/64 of it.
        bool isBottomCode = Mantissa(peak) == 0 && !float.IsInteger(64 * highest / peak);
        return peak == -lowest && (isBottomCode || IsTopCode(peak)) ? peak : null;
    }

    // 127 to 32767 times a power of two: the 23 bits of the mantissa are 6 to 14 ones, and then zeros.
    private static bool IsTopCode(float value) =>
        value > 0 && (1 << 23) - Mantissa(value) is >= 1 << 9 and <= 1 << 17 and int rest && BitOperations.IsPow2(rest);

    private static int Mantissa(float value) => BitConverter.SingleToInt32Bits(value) & ((1 << 23) - 1);

    private Clipping Grade(int count) => count > HeavyShare * windowFrames ? Clipping.Heavy : Clipping.Light;

    private int Count(ReadOnlySpan<float> window, int channel, float level)
    {
        int count = 0;
        for (int at = channel; at < window.Length; at += _channels)
        {
            count += Math.Abs(window[at]) >= level ? 1 : 0;
        }

        return count;
    }
}
