using System.Numerics;

namespace Ncc.Embedded.Drivers.Simulation;

/// <summary>OFDM of unit power with QPSK on every subcarrier, at two samples to the inverse of the bandwidth.</summary>
internal sealed class OfdmModulator
{
    private const int Points = 128;
    private const int Prefix = Points / 4;
    private const int OutermostSubcarrier = 28;

    private readonly RandomSource _random;
    private readonly Vector2[] _circle = new Vector2[Points];
    private readonly Vector2[] _symbol = new Vector2[Points];
    private int _sample = Points;

    public OfdmModulator(RandomSource random)
    {
        _random = random;
        for (int point = 0; point < Points; point++)
        {
            (double sin, double cos) = double.SinCosPi(2.0 * point / Points);
            _circle[point] = new Vector2((float)cos, (float)sin) / MathF.Sqrt((2 * OutermostSubcarrier) + 1);
        }
    }

    public Complex Next()
    {
        if (_sample == Points)
        {
            MakeSymbol();
            _sample = -Prefix;
        }

        Vector2 value = _symbol[_sample++ & (Points - 1)];
        return new Complex(value.X, value.Y);
    }

    // A QPSK symbol is a number of quarter turns, so the inverse transform only has to add up points of the circle.
    private void MakeSymbol()
    {
        Array.Clear(_symbol);
        for (int subcarrier = -OutermostSubcarrier; subcarrier <= OutermostSubcarrier; subcarrier++)
        {
            int point = (int)(_random.NextBits() >> 62) * (Points / 4);
            for (int sample = 0; sample < Points; sample++, point += subcarrier)
            {
                _symbol[sample] += _circle[point & (Points - 1)];
            }
        }
    }
}
