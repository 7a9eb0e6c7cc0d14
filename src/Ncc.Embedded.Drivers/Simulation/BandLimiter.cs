using System.Numerics;
using System.Runtime.InteropServices;
using MathNet.Numerics;

namespace Ncc.Embedded.Drivers.Simulation;

/// <summary>
/// A transmitter's channel filter, and a resampler from twice the bandwidth B to the frame rate. The filter is flat to
/// ±0.44 B and 80 dB down from ±0.5 B. It runs at the low rate, so a narrow emitter costs little.
/// </summary>
internal sealed class BandLimiter
{
    // Kaiser's formulas for 80 dB: β = 0.1102 (80 − 8.7), and (80 − 8) / (2.285 · 2π · Δ) taps for a transition of Δ cycles
    // per sample. Δ is 0.03 for the channel filter, and 0.5 up to the resampler's first image.
    private const double Beta = 7.86;
    private const int ChannelTaps = 168;
    private const int ResamplerTaps = 12;

    // Interpolating linearly between this many phases errs by (2π · 0.25 / 128)² / 8, which is −94 dB.
    private const int Phases = 128;

    private readonly float[] _channelFilter = LowPass(ChannelTaps, cutoffCycles: 0.235, centre: (ChannelTaps - 1) / 2.0);
    private readonly float[][] _phases = new float[Phases + 1][];
    private readonly DelayLine _unfiltered = new(ChannelTaps);
    private readonly DelayLine _filtered = new(ResamplerTaps);
    private readonly Func<Complex> _baseband;
    private readonly double _samplesPerFrame;
    private double _samplesDue = ChannelTaps + ResamplerTaps;

    public BandLimiter(Func<Complex> baseband, double bandwidthCycles)
    {
        (_baseband, _samplesPerFrame) = (baseband, 2 * bandwidthCycles);
        for (int phase = 0; phase <= Phases; phase++)
        {
            double centre = (ResamplerTaps / 2) - 1 + ((double)phase / Phases);
            _phases[phase] = LowPass(ResamplerTaps, cutoffCycles: 0.5, centre);
        }
    }

    public Complex Next()
    {
        for (_samplesDue += _samplesPerFrame; _samplesDue >= 1; _samplesDue--)
        {
            Complex sample = _baseband();
            _unfiltered.Push(new Vector2((float)sample.Real, (float)sample.Imaginary));
            _filtered.Push(_unfiltered.Dot(_channelFilter));
        }

        double place = _samplesDue * Phases;
        int phase = (int)place;
        Vector2 before = _filtered.Dot(_phases[phase]), after = _filtered.Dot(_phases[phase + 1]);
        Vector2 value = before + ((float)(place - phase) * (after - before));
        return new Complex(value.X, value.Y);
    }

    private static float[] LowPass(int length, double cutoffCycles, double centre)
    {
        var taps = new float[length];
        for (int tap = 0; tap < length; tap++)
        {
            double lag = tap - centre, reach = 2 * lag / length;
            double kaiser = SpecialFunctions.BesselI0(Beta * Math.Sqrt(1 - (reach * reach))) / SpecialFunctions.BesselI0(Beta);
            taps[tap] = (float)(kaiser * (lag == 0 ? 2 * cutoffCycles : double.SinPi(2 * cutoffCycles * lag) / (Math.PI * lag)));
        }

        return taps;
    }

    /// <summary>The newest samples, oldest first. Each is kept twice, so that they always lie side by side.</summary>
    private sealed class DelayLine(int length)
    {
        private readonly float[] _i = new float[2 * length], _q = new float[2 * length];
        private int _oldest;

        public void Push(Vector2 sample)
        {
            _i[_oldest] = _i[_oldest + length] = sample.X;
            _q[_oldest] = _q[_oldest + length] = sample.Y;
            _oldest = _oldest + 1 == length ? 0 : _oldest + 1;
        }

        // Four lanes on every processor, so that sums round alike everywhere.
        public Vector2 Dot(ReadOnlySpan<float> taps)
        {
            ReadOnlySpan<Vector4> weights = MemoryMarshal.Cast<float, Vector4>(taps);
            ReadOnlySpan<Vector4> i = MemoryMarshal.Cast<float, Vector4>(_i.AsSpan(_oldest, length));
            ReadOnlySpan<Vector4> q = MemoryMarshal.Cast<float, Vector4>(_q.AsSpan(_oldest, length));
            Vector4 sumI = default, sumQ = default;
            for (int at = 0; at < weights.Length; at++)
            {
                sumI += weights[at] * i[at];
                sumQ += weights[at] * q[at];
            }

            return new Vector2(Vector4.Sum(sumI), Vector4.Sum(sumQ));
        }
    }
}
