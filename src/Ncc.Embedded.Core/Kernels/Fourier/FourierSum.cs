using System.Numerics;
using System.Runtime.CompilerServices;
using Ncc.Embedded.Core.Kernels.Lanes;

namespace Ncc.Embedded.Core.Kernels.Fourier;

/// <summary>Σ x[t] exp(−2πi f t) at any one frequency, to about six digits of Σ |x|, and Σ |x|² with it.</summary>
internal sealed unsafe class FourierSum(int points, KernelPath path)
{
    /// <summary>The zeros that must follow the series.</summary>
    public const int PaddingFloats = 64;

    // Each step of Horner's rule adds a rounding error of the phase, so blocks are joined in float64.
    private const int BlockSteps = 32;

    // Each lane costs a step of its own at the end, which a short series does not repay.
    private const int MinWidePoints = 256;

    private readonly KernelPath _path = points < MinWidePoints ? KernelPath.Plain : path;
    private readonly AlignedArray<float> _sums = new(4 * path.LaneCount());
    private Complex _sum;
    private double _power;

    /// <param name="series">Interleaved real and imaginary parts, and then <see cref="PaddingFloats"/> zeros.</param>
    /// <param name="cycles">The frequency, in cycles per point.</param>
    public (Complex Sum, double Power) Measure(ReadOnlySpan<float> series, double cycles)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(series.Length, (2 * points) + PaddingFloats);
        (_sum, _power) = (0, 0);
        fixed (float* values = series)
        {
            _path.Run(new Loop(this, values, points, Phasor.Of(-cycles)));
        }

        return (_sum, _power);
    }

    private static Complex Raise(Complex value, int powerOfTwo)
    {
        for (; powerOfTwo > 1; powerOfTwo >>= 1)
        {
            value *= value;
        }

        return value;
    }

    // Horner's rule from the end. A step is two rows, so each of their lanes sums every (2 × lanes)-th point.
    private readonly struct Loop(FourierSum owner, float* series, int points, Complex turn) : ILaneLoop
    {
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            int stepPoints = 2 * T.Count, steps = (points + stepPoints - 1) / stepPoints;
            Complex stepTurn = Raise(turn, stepPoints), blockTurn = Raise(stepTurn, BlockSteps), rowTurn = Raise(turn, T.Count);
            float* sums = owner._sums.Start;
            for (int first = (steps - 1) / BlockSteps * BlockSteps; first >= 0; first -= BlockSteps)
            {
                owner._power += Block<T>(series + (2 * first * stepPoints), Math.Min(BlockSteps, steps - first), stepTurn, sums);
                Complex low = 0, high = 0;
                for (float* lane = sums + T.Count - 1; lane >= sums; lane--)
                {
                    low = (low * turn) + new Complex(lane[0], lane[T.Count]);
                    high = (high * turn) + new Complex(lane[2 * T.Count], lane[3 * T.Count]);
                }

                owner._sum = (owner._sum * blockTurn) + low + (high * rowTurn);
            }
        }

        private static float Block<T>(float* start, int steps, Complex stepTurn, float* sums)
            where T : struct, ILanes<T>
        {
            Row<T> turn = new(T.All((float)stepTurn.Real), T.All((float)stepTurn.Imaginary)), low = default, high = default;
            T lowPower = default, highPower = default;
            for (float* step = start + (4 * T.Count * (steps - 1)); step >= start; step -= 4 * T.Count)
            {
                low = Step(low, turn, step, ref lowPower);
                high = Step(high, turn, step + (2 * T.Count), ref highPower);
            }

            low.Store(sums);
            high.Store(sums + (2 * T.Count));
            return T.Sum(lowPower + highPower);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static Row<T> Step<T>(Row<T> sum, Row<T> turn, float* source, ref T power)
            where T : struct, ILanes<T>
        {
            var row = Row<T>.LoadInterleaved(source);
            power = T.MultiplyAdd(row.Im, row.Im, T.MultiplyAdd(row.Re, row.Re, power));
            return Row<T>.MultiplyAdd(sum, turn, row);
        }
    }
}
