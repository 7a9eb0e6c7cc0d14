using System.Runtime.InteropServices;

namespace Ncc.Embedded.Core.Sensing;

/// <summary>Finds a stream that delivers the same samples again, as a driver does whose buffer is no longer filled.</summary>
/// <remarks>
/// A window's fingerprint is a hash of the first antenna's frames from its highest I value on. That place depends on the
/// samples and not on where the window begins, so the buffer may have any length.
/// </remarks>
internal sealed class RepeatCheck(int antennas)
{
    // Also the longest buffer that is recognised, in windows.
    private const int TableBits = 12;

    // Noise of only two levels gives two bits a frame, which is 48 bits against the table's 12.
    private const int FingerprintChanges = 24;

    // Until the buffer has been cut in every way, some windows have a highest value that no window had before.
    private const int LongestHoldWindows = 8;

    // 2⁶⁴ over the golden ratio, as in Fibonacci hashing.
    private const ulong Multiplier = 0x9E3779B97F4A7C15;

    private readonly ulong[] _seen = new ulong[1 << TableBits];
    private int _holdWindows;

    /// <summary>Takes each window's <see cref="Fingerprint"/> once, in order.</summary>
    public bool Finds(ulong? found)
    {
        bool wasSeen = false;
        if (found is ulong fingerprint)
        {
            ref ulong slot = ref _seen[fingerprint >> (64 - TableBits)];
            wasSeen = slot == fingerprint;
            slot = fingerprint;
        }

        _holdWindows = wasSeen ? Math.Min(_holdWindows + 2, LongestHoldWindows) : Math.Max(_holdWindows - 1, 0);
        return _holdWindows > 0;
    }

    /// <summary>Takes the first channel's highest value. Null if the samples change too seldom to be told from others.</summary>
    public ulong? Fingerprint(ReadOnlySpan<float> window, float highest)
    {
        // I and Q are read together as one 64-bit word.
        ReadOnlySpan<ulong> pairs = MemoryMarshal.Cast<float, ulong>(window);
        int peak = MemoryMarshal.Cast<float, int>(window).IndexOf(BitConverter.SingleToInt32Bits(highest));
        int at = Math.Max(peak, 0) / (2 * antennas) * antennas;
        ulong hash = 0, last = 0;
        for (int left = pairs.Length, changes = 0; left > 0; left -= antennas)
        {
            ulong pair = pairs[at];
            hash = (ulong.RotateLeft(hash, 29) ^ pair) * Multiplier;
            changes += pair != last ? 1 : 0;
            if (changes == FingerprintChanges)
            {
                return hash;
            }

            last = pair;
            at = at + antennas < pairs.Length ? at + antennas : 0;
        }

        return null;
    }
}
