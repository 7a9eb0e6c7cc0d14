using System.Numerics;
using Ncc.Embedded.Core.Calibrating;
using Ncc.Embedded.Core.Calibrations;
using Ncc.Embedded.Drivers.Simulation;

namespace Ncc.Embedded.Lab.FalseAlarms;

/// <summary>An endless stream of one kind of noise, near unit variance in I and in Q.</summary>
internal sealed class NoiseStream
{
    private const double ImpulseShare = 0.01;
    private const int EchoFrames = 6;

    private static readonly Complex OffCentreStep = Complex.FromPolarCoordinates(1, Math.Tau / 5);

    private readonly NoiseKind _kind;
    private readonly RandomSource _random;
    private readonly Scene? _scene;
    private readonly float[] _previous;
    private readonly Queue<Complex> _delayed = new();
    private Complex _turn = Complex.One;

    public NoiseStream(NoiseKind kind, int antennas, int seed)
    {
        (_kind, _random, _previous) = (kind, new RandomSource(~seed), new float[2 * antennas]);
        var ideal = new SceneSettings { Antennas = antennas, Seed = seed, OnFrames = 0, NoiseRms = 1 };
        SceneSettings faulty =
            ideal with { DcOffsetDb = 30, GainImbalanceDb = 1, PhaseImbalanceDegrees = 5, NoiseColour = NoiseColour.Sinc3 };
        _scene = kind switch
        {
            NoiseKind.Converter => new Scene(faulty),
            NoiseKind.HalfBand => new Scene(faulty with { NoiseColour = NoiseColour.HalfBand }),
            NoiseKind.OffCentre => new Scene(ideal with { NoiseColour = NoiseColour.HalfBand }),
            NoiseKind.Crosstalk => new Scene(faulty with { Crosstalk = 0.2, SpurDb = -10 }),
            _ => null,
        };
        _random.FillGaussian(_previous);
    }

    public void Fill(Span<float> frames)
    {
        if (_scene is null)
        {
            _random.FillGaussian(frames);
        }
        else
        {
            _scene.Fill(frames);
        }

        for (int at = 0; at < frames.Length && _kind is >= NoiseKind.OffCentre and < NoiseKind.Crosstalk; at += _previous.Length)
        {
            Shape(frames.Slice(at, _previous.Length));
        }
    }

    /// <summary>Learns from the next frames.</summary>
    public Calibration Calibrate(int frames)
    {
        var values = new float[frames * _previous.Length];
        Fill(values);
        return Calibrator.Fit(new QuietSamples("noise", _previous.Length / 2, null, [values])).Calibration;
    }

    private void Shape(Span<float> frame)
    {
        _turn *= OffCentreStep;
        double shared = _kind == NoiseKind.SharedImpulses ? Impulse() : 1, pole = _kind == NoiseKind.Narrow ? 0.8 : 0.95;
        for (int at = 0; at < frame.Length; at += 2)
        {
            var value = new Complex(frame[at], frame[at + 1]);
            value = _kind switch
            {
                NoiseKind.OffCentre => value * _turn,
                NoiseKind.Narrow or NoiseKind.VeryNarrow =>
                    (pole * new Complex(_previous[at], _previous[at + 1])) + (Math.Sqrt(1 - (pole * pole)) * value),
                NoiseKind.Echo => value + (0.6 * Delay(value)),
                NoiseKind.Student => value / Math.Sqrt(Square() + Square() + Square()),
                NoiseKind.Impulses => value * Impulse(),
                NoiseKind.Quantised => 2.5 * new Complex(Math.Round(value.Real / 2.5), Math.Round(value.Imaginary / 2.5)),
                _ => value * shared,
            };
            (_previous[at], _previous[at + 1]) = (frame[at], frame[at + 1]) = ((float)value.Real, (float)value.Imaginary);
        }
    }

    private Complex Delay(Complex value)
    {
        _delayed.Enqueue(value);
        return _delayed.Count > EchoFrames * _previous.Length / 2 ? _delayed.Dequeue() : 0;
    }

    private double Impulse() => _random.NextUniform() < ImpulseShare ? 10 : 1;

    private double Square()
    {
        double value = _random.NextGaussian();
        return value * value;
    }
}
