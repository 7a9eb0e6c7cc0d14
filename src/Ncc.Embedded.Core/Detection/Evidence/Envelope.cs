using Ncc.Embedded.Core.Kernels;

namespace Ncc.Embedded.Core.Detection.Evidence;

/// <summary>
/// The envelope moment mean(p_m[t] p_n[t + l]) over pairs of antennas, for lags l of 0 to 3, where p is power with a mean of 1.
/// A lone antenna is paired with itself. Steady or independent noise gives about 1, and a common rise in power gives more.
/// </summary>
internal sealed class Envelope(int antennas)
{
    // Anything shorter than four frames counts as an impulse. [three-frame-impulse]
    private const int LastLag = 3;
    private const int BlockFrames = 128;

    // A burst of B frames keeps 1 − l / B of its excess moment at lag l. An impulse behind a pole a keeps a^2l, so these
    // shares pass poles of up to 0.52 for an array [ringing-array] and 0.68 for one antenna [ringing-lone]. An array's is
    // lower because impulses seldom hit two antennas at once, and a higher one loses short bursts [five-frame-burst].
    private readonly double _minBurstShare = antennas > 1 ? 0.02 : 0.1;
    private readonly double[] _powers = new double[(BlockFrames + LastLag) * antennas];
    private readonly double[] _totals = new double[BlockFrames + LastLag];

    /// <summary>The smallest moment over the lags. A burst that fills a share δ of the window gives up to 1 / δ.</summary>
    public double Min { get; private set; }

    public double Max { get; private set; }

    /// <summary>Whether the loud frames follow one another, as a burst's do and impulses do not.</summary>
    public bool IsBurst => Min > 1 && Min - 1 > _minBurstShare * (Max - 1);

    public void Measure(ReadOnlySpan<float> scaled)
    {
        int frames = scaled.Length / (2 * antennas);
        Span<double> sums = stackalloc double[LastLag + 1];
        for (int first = 0; first < frames; first += BlockFrames)
        {
            LoadBlock(scaled[(2 * antennas * first)..]);
            int count = Math.Min(BlockFrames, frames - first);
            for (int lag = 0; lag <= LastLag; lag++)
            {
                sums[lag] += Sums.Dot(_totals.AsSpan(0, count), _totals.AsSpan(lag));
                sums[lag] -= antennas > 1 ? Sums.Dot(_powers.AsSpan(0, count * antennas), _powers.AsSpan(lag * antennas)) : 0;
            }
        }

        (Min, Max) = (double.MaxValue, 0);
        foreach (double sum in sums)
        {
            double mean = sum / frames / Math.Max(1, antennas * (antennas - 1));
            (Min, Max) = (Math.Min(Min, mean), Math.Max(Max, mean));
        }
    }

    private void LoadBlock(ReadOnlySpan<float> rest)
    {
        Span<double> powers = _powers;
        int count = Math.Min(powers.Length, rest.Length / 2);
        powers[count..].Clear();
        Array.Clear(_totals);
        for (int at = 0, frame = 0; at < count; frame++)
        {
            double total = 0;
            for (int end = at + antennas; at < end; at++)
            {
                float i = rest[2 * at], q = rest[(2 * at) + 1];
                total += powers[at] = (i * i) + (q * q);
            }

            _totals[frame] = total;
        }
    }
}
