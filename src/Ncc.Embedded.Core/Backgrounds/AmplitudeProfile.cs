using System.Numerics;
using System.Runtime.InteropServices;
using MathNet.Numerics;

namespace Ncc.Embedded.Core.Backgrounds;

/// <summary>What one antenna's power does within a window: its pauses, its impulses and its steadiness.</summary>
internal sealed class AmplitudeProfile
{
    /// <summary>The frames of a pause. Even half-band noise falls 20 dB for so long only once in 10¹³.</summary>
    public const int PauseFrames = 16;

    /// <summary>The share of the power under which a pause lies.</summary>
    public const double PauseDepth = 0.01;

    /// <summary>A receiver's noise fills at least this share of the band, so this share of its frames is independent.</summary>
    public const double MinFilledShare = 0.4;

    // A receiver's filter spreads an impulse over fewer frames than this, and a burst lasts longer.
    private const int BurstFrames = 4;

    // A filter's start lasts up to this many frames. Two blocks of noise differ by this factor once in thirty.
    private const int OpeningFrames = 64;
    private const double Swell = 2;

    // The steadiness of these many frames, or an eighth of the window, shows a signal 7 dB over the noise.
    private const int MinSteadyFrames = 128;

    // The ripple of that many frames is under half its mean once in 10⁶.
    private const double RippleMargin = 2;

    // A converter's step is among the differences of these many frames.
    private const int StepFrames = 256;

    private readonly int _channels, _frames, _stride, _sampled;
    private readonly double _steadyKurtosis;

    /// <param name="antennas">The antennas in a frame.</param>
    /// <param name="frames">The frames in a window.</param>
    /// <param name="probability">How often noise may seem steady.</param>
    public AmplitudeProfile(int antennas, int frames, double probability)
    {
        (_channels, _frames) = (2 * antennas, frames);

        // An odd stride does not keep step with symbols or pulses.
        _stride = ((frames / Math.Min(frames, Math.Max(MinSteadyFrames, frames / 8))) - 1) | 1;
        _sampled = frames / _stride;

        // The n powers over their sum are uniform on a simplex. A kurtosis under 1 + x is a ball of radius √(x / n) in it.
        double n = Math.Max(3, Math.Min(_sampled, MinFilledShare * frames)), half = (n - 1) / 2;
        double logUnitBall = (half * Math.Log(Math.PI)) - SpecialFunctions.GammaLn(half + 1);
        double logSimplex = (Math.Log(n) / 2) - SpecialFunctions.GammaLn(n);
        _steadyKurtosis = 1 + (n * Math.Exp((Math.Log(probability) + logSimplex - logUnitBall) / half));
    }

    /// <summary>1 or more if the amplitude is steadier than noise can be. Noise has a kurtosis of 2, and FM one of 1.</summary>
    public double Steadiness(ReadOnlySpan<float> window, ReadOnlySpan<float> dc, int antenna)
    {
        ReadOnlySpan<Vector2> samples = Samples(window, antenna, (_sampled - 1) * _stride);
        (double sum, double squares, Vector2 centre) = (0, 0, new Vector2(dc[(2 * antenna)..]));
        for (int at = 0, step = _stride * _channels / 2; (uint)at < (uint)samples.Length; at += step)
        {
            double power = Power(samples[at], centre);
            (sum, squares) = (sum + power, squares + (power * power));
        }

        return sum > 0 ? _steadyKurtosis * sum * sum / (_sampled * squares) : 0;
    }

    /// <summary>
    /// The most of the power that can be noise, or 1 unless the amplitude is steady. Any signal with a share ρ of Gaussian noise
    /// has a kurtosis of at least 2 − (1 − ρ)², as in the M2M4 estimator.
    /// </summary>
    public double NoiseShare(ReadOnlySpan<float> window, ReadOnlySpan<float> dc, int antenna)
    {
        // Float32 cannot show a ripple under this.
        const double Least = 1e-7;
        double steadiness = Steadiness(window, dc, antenna);
        return steadiness >= 1 && _steadyKurtosis < 2 * steadiness
            ? Math.Clamp(RippleMargin * (1 - Math.Sqrt(2 - (_steadyKurtosis / steadiness))), Least, 1)
            : 1;
    }

    /// <summary>
    /// The power of the quietest pause that lies far under <paramref name="loud"/>, or infinity. Samples that stand still are
    /// a dropout, and no pause in such a window is believed. Nor is one that opens a stream and swells, as a filter's start does.
    /// </summary>
    public double Pause(ReadOnlySpan<float> window, ReadOnlySpan<float> dc, int antenna, double loud, bool isFirst)
    {
        double least = double.PositiveInfinity, most = PauseDepth * loud;
        ReadOnlySpan<Vector2> samples = Samples(window, antenna, _frames - 1);
        (int step, Vector2 centre) = (_channels / 2, new Vector2(dc[(2 * antenna)..]));
        for (int first = 0; first + PauseFrames <= _frames; first += PauseFrames)
        {
            // One frame rules out nearly all of the loud blocks, and under 1% of the pauses. No pause holds a louder second.
            if (Power(samples[first * step], centre) < 5 * most && Power(samples[(first + 1) * step], centre) < PauseFrames * most
                && BlockPower(window, antenna, first) is double power && power < most)
            {
                if (power == 0)
                {
                    return double.PositiveInfinity;
                }

                bool isOpening = isFirst && first < OpeningFrames;
                if (isOpening
                    && (first + (2 * PauseFrames) > _frames || BlockPower(window, antenna, first + PauseFrames) > Swell * power))
                {
                    continue;
                }

                // A slow signal is flat for a while too, but away from the mean.
                double around = 0;
                for (int frame = first; frame < first + PauseFrames; frame++)
                {
                    around += Power(window, dc, antenna, frame) / PauseFrames;
                }

                least = around < most ? Math.Min(least, power) : least;
            }
        }

        return least;
    }

    /// <summary>
    /// The share of the power that lasts. The lesser of two independent powers of Gaussian noise is half their mean, so this
    /// is 1 for noise and for bursts, and less where impulses hold the power.
    /// </summary>
    public double LastingShare(ReadOnlySpan<float> window, ReadOnlySpan<float> dc, int antenna)
    {
        double lasting = 0, whole = 0;
        for (int frame = 0; frame < _frames; frame++)
        {
            double power = Power(window, dc, antenna, frame);
            int later = frame + BurstFrames - (frame + BurstFrames < _frames ? 0 : _frames);
            (lasting, whole) = (lasting + Math.Min(power, Power(window, dc, antenna, later)), whole + power);
        }

        return Math.Min(1, 2 * lasting / whole);
    }

    /// <summary>The least change from one frame to the next, which on a coarse converter is its step.</summary>
    public double Step(ReadOnlySpan<float> window, int antenna)
    {
        double least = double.PositiveInfinity;
        for (int frame = 1; frame < Math.Min(_frames, StepFrames); frame++)
        {
            for (int at = (frame * _channels) + (2 * antenna), end = at + 2; at < end; at++)
            {
                double change = Math.Abs(window[at] - window[at - _channels]);
                least = change > 0 ? Math.Min(least, change) : least;
            }
        }

        return least;
    }

    private static double Power(Vector2 sample, Vector2 centre)
    {
        // A window's power is under 1e28, so that of any one frame fits a float.
        Vector2 offset = sample - centre, squares = offset * offset;
        return squares.X + squares.Y;
    }

    // From an antenna's sample in the first frame to that in the last one wanted.
    private ReadOnlySpan<Vector2> Samples(ReadOnlySpan<float> window, int antenna, int lastFrame) =>
        MemoryMarshal.Cast<float, Vector2>(window.Slice(2 * antenna, (lastFrame * _channels) + 2));

    private double Power(ReadOnlySpan<float> window, ReadOnlySpan<float> dc, int antenna, int frame) =>
        Power(new Vector2(window[((frame * _channels) + (2 * antenna))..]), new Vector2(dc[(2 * antenna)..]));

    // About the block's own mean, because the window's mean is no better known than the loud part allows.
    private double BlockPower(ReadOnlySpan<float> window, int antenna, int first)
    {
        double power = 0;
        for (int start = (first * _channels) + (2 * antenna), end = start + 2; start < end; start++)
        {
            double sum = 0, squares = 0;
            for (int frame = 1; frame < PauseFrames; frame++)
            {
                double value = window[start + (frame * _channels)] - window[start];
                (sum, squares) = (sum + value, squares + (value * value));
            }

            power += (squares - (sum * sum / PauseFrames)) / (PauseFrames - 1);
        }

        return power;
    }
}
