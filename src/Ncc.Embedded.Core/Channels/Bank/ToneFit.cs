using System.Numerics;

namespace Ncc.Embedded.Core.Channels.Bank;

/// <summary>Fits a tone of about a known frequency to each antenna's samples, and subtracts it.</summary>
internal static class ToneFit
{
    /// <summary>
    /// The amplitude is a parabola in time, which costs this many values. A tone a quarter of a cycle a window from the
    /// frequency given then leaves 38 dB less than it had, where a constant amplitude would leave only 7 dB less.
    /// </summary>
    public const int Terms = 3;

    public static void Remove(Span<float> frames, int antennas, double cycles)
    {
        int count = frames.Length / (2 * antennas);
        Complex step = Complex.FromPolarCoordinates(1, Math.Tau * cycles);

        // 1, x and x² − mean(x²) are orthogonal over times x that are symmetric about 0.
        double first = (1 - count) / 2.0, squared = (double)count * count, meanSquare = (squared - 1) / 12;
        double bendSquare = (squared - 1) * (squared - 4) / 180;
        for (int antenna = 0; antenna < antennas; antenna++)
        {
            Complex level = 0, slope = 0, bend = 0, turn = 1;
            for (int frame = 0, at = 2 * antenna; frame < count; frame++, at += 2 * antennas, turn *= step)
            {
                double x = first + frame;
                Complex value = new Complex(frames[at], frames[at + 1]) * Complex.Conjugate(turn);
                (level, slope, bend) = (level + value, slope + (value * x), bend + (value * ((x * x) - meanSquare)));
            }

            (level, slope, bend, turn) = (level / count, slope / (count * meanSquare), bend / (count * bendSquare), 1);
            for (int frame = 0, at = 2 * antenna; frame < count; frame++, at += 2 * antennas, turn *= step)
            {
                double x = first + frame;
                Complex tone = (level + (slope * x) + (bend * ((x * x) - meanSquare))) * turn;
                (frames[at], frames[at + 1]) = (frames[at] - (float)tone.Real, frames[at + 1] - (float)tone.Imaginary);
            }
        }
    }
}
