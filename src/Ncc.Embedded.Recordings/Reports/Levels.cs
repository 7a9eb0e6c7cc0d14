using System.Numerics;

namespace Ncc.Embedded.Recordings.Reports;

/// <summary>
/// A power as the exponent and the first eight fraction bits of its float. Such codes sort as the powers do, are 0.02 dB apart
/// at any scale, and cost no logarithm. Code 0 means that nothing was measured.
/// </summary>
internal static class Levels
{
    private const int DroppedBits = 15;

    public static ushort Code(float power) =>
        float.IsFinite(power) ? (ushort)Math.Max(1, BitConverter.SingleToInt32Bits(power) >> DroppedBits) : (ushort)0;

    /// <summary>Raises each of <paramref name="peaks"/> to the code beside it, if that is higher.</summary>
    public static void KeepPeaks(Span<ushort> peaks, ReadOnlySpan<ushort> codes)
    {
        int at = 0;
        for (; at <= peaks.Length - Vector<ushort>.Count; at += Vector<ushort>.Count)
        {
            Vector.Max(new Vector<ushort>(peaks[at..]), new Vector<ushort>(codes[at..])).CopyTo(peaks[at..]);
        }

        for (; at < peaks.Length; at++)
        {
            peaks[at] = Math.Max(peaks[at], codes[at]);
        }
    }
}
