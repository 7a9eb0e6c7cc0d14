namespace Ncc.Embedded.Core.Sensing;

internal enum Quadrature
{
    Independent,

    /// <summary>One signal on both inputs, or a strong BPSK transmitter on the tuned frequency.</summary>
    Alike,
    Identical,
}

/// <summary>Finds an antenna whose I and Q carry the same signal, from the correlation r of their steps.</summary>
/// <remarks>Steps from frame to frame, unlike values, owe nothing to DC or its drift.</remarks>
internal sealed class QuadratureCheck(int antennas)
{
    // The first 8 steps of noise pass r² = 0.8 in 1 window of 1000, so the whole window is seldom read.
    private const int ProbeSteps = 8;
    private const double ProbeSquaredCorrelation = 0.8;

    // Coarse noise may be the same on I and Q for fewer steps by chance.
    private const int FewestSteps = 15;

    // Noise of any bandwidth has at least one independent value for each turn, and 10 pass r² = 0.95 once in three million.
    private const int FewestTurns = 10;
    private const double AlikeSquaredCorrelation = 0.95;

    private readonly int _channels = 2 * antennas;

    public Quadrature Check(ReadOnlySpan<float> window, int iChannel)
    {
        if (!Sum(window, iChannel, ProbeSteps).Exceeds(ProbeSquaredCorrelation))
        {
            return Quadrature.Independent;
        }

        Products all = Sum(window, iChannel, int.MaxValue);
        return all.Steps < FewestSteps || !all.Exceeds(AlikeSquaredCorrelation) ? Quadrature.Independent
            : all.II == all.IQ && all.QQ == all.IQ ? Quadrature.Identical
            : Turns(window, iChannel) >= FewestTurns ? Quadrature.Alike
            : Quadrature.Independent;
    }

    // How often I changes direction.
    private int Turns(ReadOnlySpan<float> window, int iChannel)
    {
        int turns = 0;
        float last = 0;
        for (int at = iChannel + _channels; at < window.Length && turns < FewestTurns; at += _channels)
        {
            float step = window[at] - window[at - _channels];
            turns += (step > 0 && last < 0) || (step < 0 && last > 0) ? 1 : 0;
            last = step == 0 ? last : step;
        }

        return turns;
    }

    // Frames in which coarse noise stands still are not counted.
    private Products Sum(ReadOnlySpan<float> window, int iChannel, int mostSteps)
    {
        double ii = 0, qq = 0, iq = 0;
        int steps = 0;
        for (int at = iChannel + _channels; at < window.Length && steps < mostSteps; at += _channels)
        {
            double i = window[at] - window[at - _channels], q = window[at + 1] - window[at + 1 - _channels];
            (ii, qq, iq) = (ii + (i * i), qq + (q * q), iq + (i * q));
            steps += i != 0 || q != 0 ? 1 : 0;
        }

        return new Products(steps, ii, qq, iq);
    }

    private readonly record struct Products(int Steps, double II, double QQ, double IQ)
    {
        public bool Exceeds(double squaredCorrelation) => IQ * IQ > squaredCorrelation * II * QQ;
    }
}
