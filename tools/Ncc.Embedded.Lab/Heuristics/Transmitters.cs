using System.Numerics;

namespace Ncc.Embedded.Lab.Heuristics;

/// <summary>Signals that reach every antenna with a phase of their own. Offsets are in cycles per frame.</summary>
internal static class Transmitters
{
    private const double Offset = 0.137;

    public static Stimulus Carrier(double snrDb, int burstFrames = int.MaxValue) =>
        window => Send(window, snrDb, Offset, burstFrames, _ => 1);

    public static Stimulus Bpsk(double snrDb, int symbolFrames = 1, double offset = Offset, int burstFrames = int.MaxValue) =>
        window => Send(window, snrDb, offset, burstFrames, Symbols(symbolFrames, () => Bit(window)));

    public static Stimulus Ook(double snrDb, int symbolFrames) =>
        window => Send(window, snrDb, Offset, window.Frames, Symbols(symbolFrames, () => (1 + Bit(window)) / Math.Sqrt(2)));

    public static Stimulus Fsk(double snrDb, int symbolFrames, double deviation) => window =>
    {
        Func<int, Complex> bits = Symbols(symbolFrames, () => Bit(window));
        double cycles = 0;
        Send(window, snrDb, Offset, window.Frames, frame => TrialWindow.Turn(cycles += deviation * bits(frame).Real));
    };

    /// <summary>Circular Gaussian noise through one pole, as a multicarrier signal is.</summary>
    public static Stimulus Gaussian(double snrDb, double pole = 0, int burstFrames = int.MaxValue) => window =>
    {
        Complex state = window.Gaussian();
        double gain = Math.Sqrt(1 - (pole * pole));
        Send(window, snrDb, Offset, burstFrames, _ => state = (pole * state) + (gain * window.Gaussian()));
    };

    /// <summary>A burst of carrier that reaches each antenna at another frequency, as on separate oscillators.</summary>
    public static Stimulus IncoherentBurst(double snrDb, int burstFrames) => window =>
    {
        int first = window.Place(burstFrames);
        window.Map((frame, antenna, value) => frame < first || frame >= first + burstFrames
            ? value
            : value + (TrialWindow.Amplitude(snrDb) * TrialWindow.Turn((antenna + 1.0) * frame / burstFrames)));
    };

    private static double Bit(TrialWindow window) => window.Random.NextUniform() < 0.5 ? -1 : 1;

    private static Func<int, Complex> Symbols(int symbolFrames, Func<double> next)
    {
        double symbol = 0;
        return frame => symbol = frame % symbolFrames == 0 ? next() : symbol;
    }

    private static void Send(TrialWindow window, double snrDb, double offset, int burstFrames, Func<int, Complex> baseband)
    {
        int length = Math.Min(burstFrames, window.Frames), first = window.Place(length);
        Complex[] paths = [.. Enumerable.Range(0, window.Antennas).Select(_ => TrialWindow.Turn(window.Random.NextUniform()))];
        Complex carrier = TrialWindow.Amplitude(snrDb), step = TrialWindow.Turn(offset);
        for (int frame = 0; frame < length; frame++, carrier *= step)
        {
            Complex sent = carrier * baseband(frame);
            for (int antenna = 0; antenna < paths.Length; antenna++)
            {
                window[first + frame, antenna] += paths[antenna] * sent;
            }
        }
    }
}
