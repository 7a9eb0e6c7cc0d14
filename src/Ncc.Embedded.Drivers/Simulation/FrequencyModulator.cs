using System.Numerics;

namespace Ncc.Embedded.Drivers.Simulation;

/// <summary>
/// A constant envelope whose frequency glides from one value to the next, once a symbol. Frequencies are in cycles per
/// sample, and there are two samples to the inverse of the bandwidth.
/// </summary>
/// <param name="nextCycles">The frequency at the end of the next symbol.</param>
/// <param name="glide">How much of the way has been gone at each sample of a symbol.</param>
internal sealed class FrequencyModulator(Func<double> nextCycles, double[] glide)
{
    private double _from, _to, _turns;
    private int _sample;

    public static FrequencyModulator Fm(RandomSource random) =>
        new(() => 0.38 * (random.NextUniform() - 0.5), RaisedCosine(samples: 12, rise: 12));

    public static FrequencyModulator Fsk(RandomSource random) =>
        new(() => random.NextUniform() < 0.5 ? -0.135 : 0.135, RaisedCosine(samples: 10, rise: 5));

    public static FrequencyModulator Chirp()
    {
        // A jump back to the bottom would spill past the channel filter, which would then dent the envelope.
        const int Samples = 256, Rise = 244;
        int step = 0;
        return new(Sweep, [1]);

        double Sweep()
        {
            step = (step + 1) % Samples;
            return 0.42 * (Math.Min((double)step / Rise, (double)(Samples - step) / (Samples - Rise)) - 0.5);
        }
    }

    public Complex Next()
    {
        if (_sample == 0)
        {
            (_from, _to) = (_to, nextCycles());
        }

        _turns += double.Lerp(_from, _to, glide[_sample]);
        _turns -= Math.Round(_turns);
        _sample = (_sample + 1) % glide.Length;
        return Complex.FromPolarCoordinates(1, Math.Tau * _turns);
    }

    private static double[] RaisedCosine(int samples, double rise) =>
        [.. Enumerable.Range(1, samples).Select(sample => 0.5 - (0.5 * double.CosPi(Math.Min(1, sample / rise))))];
}
