using System.Runtime.InteropServices;

namespace Ncc.Embedded.Drivers.Encodings;

internal static class Interleaver
{
    /// <summary>
    /// Copies frames of <paramref name="width"/> antennas into wider frames, from antenna <paramref name="first"/> on.
    /// </summary>
    public static void Place(ReadOnlySpan<float> part, int width, Span<float> frames, int first, int antennas)
    {
        // I and Q move together as one 64-bit word.
        ReadOnlySpan<long> from = MemoryMarshal.Cast<float, long>(part);
        Span<long> to = MemoryMarshal.Cast<float, long>(frames);
        for (int antenna = 0; antenna < width; antenna++)
        {
            for (int at = antenna, place = first + antenna; at < from.Length; at += width, place += antennas)
            {
                to[place] = from[at];
            }
        }
    }
}
