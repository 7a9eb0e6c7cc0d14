using System.Numerics;

namespace Ncc.Embedded.Drivers.Simulation;

/// <summary>An endless modulated carrier of unit power.</summary>
internal sealed class Transmitter
{
    public const double RollOff = 0.35;

    private const int PulseSymbols = 8;

    private readonly RandomSource _random;
    private readonly Modulation _modulation;
    private readonly int _framesPerSymbol;
    private readonly double[] _pulseI;
    private readonly double[] _pulseQ;
    private readonly Complex[] _newestSymbols;
    private readonly Complex _carrierStep;
    private Complex _carrier = Complex.One;
    private int _frameInSymbol;

    public Transmitter(SceneSettings settings, RandomSource random)
    {
        _random = random;
        _modulation = settings.Modulation;
        _framesPerSymbol = settings.FramesPerSymbol;
        _pulseI = Pulse(_framesPerSymbol, delaySymbols: 0);
        _pulseQ = Pulse(_framesPerSymbol, delaySymbols: _modulation == Modulation.Oqpsk ? 0.5 : 0);
        _carrierStep = Complex.FromPolarCoordinates(1, Math.Tau * settings.CarrierOffsetCycles);
        _newestSymbols = new Complex[_pulseI.Length / _framesPerSymbol];
        for (int at = 0; at < _newestSymbols.Length; at++)
        {
            _newestSymbols[at] = NextSymbol();
        }
    }

    public Complex Next()
    {
        double i = 0, q = 0;
        for (int age = 0, tap = _frameInSymbol; age < _newestSymbols.Length; age++, tap += _framesPerSymbol)
        {
            i += _newestSymbols[age].Real * _pulseI[tap];
            q += _newestSymbols[age].Imaginary * _pulseQ[tap];
        }

        if (++_frameInSymbol == _framesPerSymbol)
        {
            _frameInSymbol = 0;
            _newestSymbols.AsSpan(..^1).CopyTo(_newestSymbols.AsSpan(1));
            _newestSymbols[0] = NextSymbol();
        }

        _carrier *= _carrierStep;
        return new Complex(i, q) * _carrier;
    }

    private Complex NextSymbol()
    {
        int bits = (int)(_random.NextBits() >> 62);
        int first = (2 * (bits & 1)) - 1, second = (bits & 2) - 1;
        return _modulation switch
        {
            Modulation.Bpsk => first,
            Modulation.Pam => ((2 * first) + second) / Math.Sqrt(5),
            _ => new Complex(first, second) * Math.Sqrt(0.5),
        };
    }

    private static double[] Pulse(int framesPerSymbol, double delaySymbols)
    {
        if (framesPerSymbol == 1)
        {
            return [1];
        }

        var pulse = new double[PulseSymbols * framesPerSymbol];
        double energy = 0;
        for (int tap = 0; tap < pulse.Length; tap++)
        {
            pulse[tap] = RootRaisedCosine(((double)tap / framesPerSymbol) - (PulseSymbols / 2) - delaySymbols);
            energy += pulse[tap] * pulse[tap];
        }

        return Array.ConvertAll(pulse, value => value * Math.Sqrt(framesPerSymbol / energy));
    }

    private static double RootRaisedCosine(double symbols)
    {
        // The nudge steps past the points where the formula is 0/0; the pulse is smooth there.
        double t = symbols + 1e-7, edge = 4 * RollOff * t;
        return (double.SinPi(t * (1 - RollOff)) + (edge * double.CosPi(t * (1 + RollOff)))) / (Math.PI * t * (1 - (edge * edge)));
    }
}
