using System.Numerics;

namespace Ncc.Embedded.Drivers.Simulation;

/// <summary>What an imperfect receiver does to frames, in this order: filter, crosstalk, spurs, I/Q imbalance, DC.</summary>
internal sealed class Receiver
{
    public const double SpurCycles = 0.1875;

    private readonly int _channels;
    private readonly float[] _taps;
    private readonly float[] _unfiltered;
    private readonly Tone[] _spurs;
    private readonly Complex[] _offsets;
    private readonly double _crosstalk, _gainI, _gainQ, _leakIntoQ;

    public Receiver(SceneSettings settings, int blockFrames, RandomSource random)
    {
        _channels = 2 * settings.Antennas;
        _taps = Taps(settings.NoiseColour);
        _unfiltered = new float[(_taps.Length - 1 + blockFrames) * _channels];
        random.FillGaussian(_unfiltered);
        var fixedSpur = new Tone(SpurCycles, Phasors(settings.Antennas, settings.SpurDb, random));
        _offsets = Phasors(settings.Antennas, settings.DcOffsetDb, random);
        _spurs =
        [
            fixedSpur,
            .. settings.Spurs.Select(spur => new Tone(spur.OffsetCycles, Phasors(settings.Antennas, spur.LevelDb, random))),
        ];
        _crosstalk = settings.Antennas > 1 ? settings.Crosstalk : 0;
        _gainI = Math.Pow(10, settings.GainImbalanceDb / 20);
        (_leakIntoQ, _gainQ) = double.SinCosPi(settings.PhaseImbalanceDegrees / 180);
    }

    /// <summary>One random phase per antenna, at a level over noise that has unit variance in I and in Q.</summary>
    public static Complex[] Phasors(int antennas, double? levelDb, RandomSource random)
    {
        double amplitude = levelDb is double level ? Math.Sqrt(2) * Math.Pow(10, level / 20) : 0;
        var phasors = new Complex[antennas];
        for (int antenna = 0; antenna < antennas; antenna++)
        {
            phasors[antenna] = Complex.FromPolarCoordinates(amplitude, Math.Tau * random.NextUniform());
        }

        return phasors;
    }

    /// <summary>Adds what was sent to each antenna of a frame.</summary>
    public static void Hear(Complex sent, Complex[] pathGains, Span<float> frame)
    {
        for (int antenna = 0; antenna < pathGains.Length; antenna++)
        {
            Complex heard = sent * pathGains[antenna];
            frame[2 * antenna] += (float)heard.Real;
            frame[(2 * antenna) + 1] += (float)heard.Imaginary;
        }
    }

    /// <summary>Changes one whole block in place, and scales it by <paramref name="gain"/>.</summary>
    public void Apply(Span<float> block, double gain)
    {
        if (_taps.Length > 1)
        {
            Filter(block);
        }

        for (int at = 0; at < block.Length; at += _channels)
        {
            Distort(block.Slice(at, _channels), gain);
        }
    }

    private void Filter(Span<float> block)
    {
        _unfiltered.AsSpan(block.Length).CopyTo(_unfiltered);
        block.CopyTo(_unfiltered.AsSpan(^block.Length));
        for (int at = 0; at < block.Length; at += Vector<float>.Count)
        {
            Vector<float> sum = default;
            for (int tap = 0; tap < _taps.Length; tap++)
            {
                sum += _taps[^(tap + 1)] * new Vector<float>(_unfiltered, at + (tap * _channels));
            }

            sum.CopyTo(block[at..]);
        }
    }

    private void Distort(Span<float> frame, double gain)
    {
        foreach (Tone spur in _spurs)
        {
            spur.Advance();
        }

        var neighbour = new Complex(frame[^2], frame[^1]);
        for (int antenna = 0; antenna < _offsets.Length; antenna++)
        {
            var own = new Complex(frame[2 * antenna], frame[(2 * antenna) + 1]);
            Complex mixed = own + (_crosstalk * neighbour);
            foreach (Tone spur in _spurs)
            {
                mixed += spur.At(antenna);
            }

            frame[2 * antenna] = (float)(gain * ((_gainI * mixed.Real) + _offsets[antenna].Real));
            frame[(2 * antenna) + 1] =
                (float)(gain * ((_gainQ * mixed.Imaginary) + (_leakIntoQ * mixed.Real) + _offsets[antenna].Imaginary));
            neighbour = own;
        }
    }

    private static float[] Taps(NoiseColour colour)
    {
        double[] taps = colour switch
        {
            // The spectral factor of a decimated sinc3's autocorrelation, (1, 26, 66, 26, 1) / 66.
            NoiseColour.Sinc3 => [1, 0.473672, 0.018556],
            NoiseColour.HalfBand => HalfBandTaps(),
            _ => [1],
        };
        double energy = 0;
        foreach (double tap in taps)
        {
            energy += tap * tap;
        }

        return Array.ConvertAll(taps, tap => (float)(tap / Math.Sqrt(energy)));
    }

    private static double[] HalfBandTaps()
    {
        const int Reach = 15;
        var taps = new double[(2 * Reach) + 1];
        for (int lag = -Reach; lag <= Reach; lag++)
        {
            double hamming = 0.54 + (0.46 * double.CosPi((double)lag / Reach));
            taps[lag + Reach] = lag == 0 ? 0.5 : hamming * double.SinPi(lag / 2.0) / (Math.PI * lag);
        }

        return taps;
    }

    private sealed class Tone(double cycles, Complex[] gains)
    {
        private readonly Complex _step = Complex.FromPolarCoordinates(1, Math.Tau * cycles);
        private Complex _phasor = Complex.One;

        public void Advance() => _phasor *= _step;

        public Complex At(int antenna) => gains[antenna] * _phasor;
    }
}
