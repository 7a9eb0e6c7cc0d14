using System.Numerics;
using MathNet.Numerics;

namespace Ncc.Embedded.Core.Channels.Bank;

/// <summary>
/// The weights of a window's frames: flat, with a ramp at each end that is the integral of a Kaiser window. Its spectrum is a
/// sinc times the Kaiser window's, so leakage ends a known distance from its source, and most frames keep their full weight.
/// </summary>
internal sealed class Taper
{
    // The Kaiser window's sidelobes are 44 dB down and the sinc's tail 30 dB more, so a neighbour may be 60 dB up.
    private const double Beta = 6;

    // Beyond this the ramps would leave the narrowest channel too few frames for a detector.
    private const double LongestRamp = 0.35;
    private const int Slices = 1024;

    // The half-width of the Kaiser window's main lobe, in cycles over its length.
    private static readonly double Lobe = Math.Sqrt(1 + (Beta * Beta / (Math.PI * Math.PI)));

    private readonly double[] _ramp = new double[Slices + 1];

    /// <param name="frames">The window, K.</param>
    /// <param name="narrowestCycles">The width of the narrowest channel, in cycles per frame.</param>
    public Taper(int frames, double narrowestCycles)
    {
        Frames = frames;
        Bins = (int)BitOperations.RoundUpToPowerOf2((uint)frames);

        // Ramps of αK frames cost a share α of the time and 2 Lobe / (α n) of a channel of n cycles. Equal costs are least.
        RampShare = Math.Min(LongestRamp, Math.Sqrt(2 * Lobe / (narrowestCycles * frames)));
        for (int slice = 0; slice < Slices; slice++)
        {
            double x = (((2 * slice) + 1.0) / Slices) - 1;
            _ramp[slice + 1] = _ramp[slice] + SpecialFunctions.BesselI0(Beta * Math.Sqrt(1 - (x * x)));
        }
    }

    public int Frames { get; }

    /// <summary>The transform's length, N: the window, padded with zeros to a power of two.</summary>
    public int Bins { get; }

    /// <summary>The share of the window that each ramp takes.</summary>
    public double RampShare { get; }

    /// <summary>How far a signal leaks, in bins.</summary>
    public double GuardBins => Lobe * Bins / (RampShare * Frames);

    /// <summary>From 0 to 1, at a time in frames from the window's start; 0 outside it.</summary>
    public double Weight(double time)
    {
        double place = Math.Min(time, Frames - time) / (RampShare * Frames) * Slices;
        return place <= 0 ? 0
            : place >= Slices ? 1
            : double.Lerp(_ramp[(int)place], _ramp[(int)place + 1], place - (int)place) / _ramp[Slices];
    }
}
