using System.Numerics;

namespace Ncc.Embedded.Lab.Heuristics;

/// <summary>Faults of a receiver that are no signal, so that every detection behind them is a false alarm.</summary>
internal static class Impairments
{
    /// <summary>A tone on each antenna, at frequencies that the antennas do not share.</summary>
    public static Stimulus Spurs(double levelDb) => window =>
    {
        for (int antenna = 0; antenna < window.Antennas; antenna++)
        {
            Complex tone = TrialWindow.Amplitude(levelDb) * TrialWindow.Turn(window.Random.NextUniform());
            Complex step = TrialWindow.Turn((antenna + 0.1 + (0.3 * window.Random.NextUniform())) / window.Antennas);
            for (int frame = 0; frame < window.Frames; frame++, tone *= step)
            {
                window[frame, antenna] += tone;
            }
        }
    };

    /// <summary>The gain of all antennas rises for a share of the window.</summary>
    public static Stimulus GainStep(double riseDb, double share) => window =>
    {
        int length = (int)(share * window.Frames), first = window.Place(length);
        double gain = Math.Pow(10, riseDb / 20);
        window.Map((frame, _, value) => frame >= first && frame < first + length ? gain * value : value);
    };

    /// <summary>A one-pole filter after the noise, in which an impulse rings.</summary>
    public static Stimulus Ringing(double pole) => window =>
        window.Map((frame, antenna, value) => frame == 0 ? value : value + (pole * window[frame - 1, antenna]));

    /// <summary>A reflection of the noise, this many frames late.</summary>
    public static Stimulus Echo(int delayFrames, double gain) => window =>
    {
        for (int frame = window.Frames - 1; frame >= delayFrames; frame--)
        {
            for (int antenna = 0; antenna < window.Antennas; antenna++)
            {
                window[frame, antenna] += gain * window[frame - delayFrames, antenna];
            }
        }
    };

    /// <summary>One frame that is this much louder on all antennas.</summary>
    public static Stimulus Impulse(double riseDb) => window => GainStep(riseDb, 1.0 / window.Frames)(window);

    /// <summary>Raises the kurtosis from 2 by 2 d², by scaling each value's power by 1 + d or 1 − d at random.</summary>
    public static Stimulus MildTails(double depth) => window =>
        window.Map((_, _, value) => value * Math.Sqrt(window.Random.NextUniform() < 0.5 ? 1 + depth : 1 - depth));

    /// <summary>Rounds to a converter's steps, with a DC of a share of a step, which makes the noise asymmetric.</summary>
    public static Stimulus Quantise(double step, double offsetSteps) => window => window.Map((_, _, value) =>
        step * new Complex(Math.Round((value.Real / step) + offsetSteps), Math.Round((value.Imaginary / step) + offsetSteps)));

    /// <summary>Keeps only the signs of I and Q.</summary>
    public static Stimulus OneBit() => window =>
        window.Map((_, _, value) => new Complex(Math.CopySign(1, value.Real), Math.CopySign(1, value.Imaginary)));

    public static Stimulus Imbalance(double gainDb) => window =>
    {
        double gain = Math.Pow(10, gainDb / 20);
        window.Map((_, _, value) => new Complex(gain * value.Real, value.Imaginary));
    };

    /// <summary>Moves the noise's spectrum off the centre, by cycles per frame for each antenna's number.</summary>
    public static Stimulus Stagger(double cycles) => window =>
        window.Map((frame, antenna, value) => value * TrialWindow.Turn(cycles * antenna * frame));
}
