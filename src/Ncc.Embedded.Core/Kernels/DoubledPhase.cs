using System.Numerics;
using Ncc.Embedded.Core.Kernels.Fourier;
using Ncc.Embedded.Core.Kernels.Lanes;

namespace Ncc.Embedded.Core.Kernels;

/// <summary>
/// w = z² / |z| for one antenna. It has the line that squaring gives a noncircular signal, and unlike z² it is Gaussian
/// when z is, so the law of its spectrum is known exactly.
/// </summary>
internal sealed unsafe class DoubledPhase
{
    // The evidence comes from 1 − share, of which float32 sums keep four digits up to here.
    private const double MostFloatShare = 0.9;

    private readonly ScaledWindow _source;
    private readonly FourierSum _line;
    private readonly AlignedArray<float> _values;
    private readonly AlignedArray<float> _evenLanes;

    public DoubledPhase(ScaledWindow source)
    {
        _source = source;
        _values = new AlignedArray<float>((2 * source.Frames) + FourierSum.PaddingFloats);
        _line = new FourierSum(source.Frames, source.Path);
        _evenLanes = source.Path.EvenLanes();
    }

    public ReadOnlySpan<float> Values => _values.Span[..(2 * _source.Frames)];

    /// <summary>
    /// Makes w from the source's present values, and takes as much as <paramref name="mostMean"/> off its mean.
    /// </summary>
    public void Update(float mostMean) => _source.Path.Run(new Loop(this, mostMean));

    /// <summary>The share of the power that lies in a line at this frequency, in cycles per frame.</summary>
    public double ShareAt(double frequency)
    {
        (Complex sum, double power) = _line.Measure(_values.Span, frequency);
        double share = ((sum.Real * sum.Real) + (sum.Imaginary * sum.Imaginary)) / (power * _source.Frames);
        return share <= MostFloatShare ? share : ExactShareAt(frequency);
    }

    private double ExactShareAt(double frequency)
    {
        // Horner's rule on the even and the odd frames side by side, from the end. The frame after the last is zero.
        (double sin, double cos) = double.SinCosPi(-2 * frequency);
        Complex turn = new(cos, sin), twice = turn * turn, even = 0, odd = 0;
        double power = 0;
        for (float* w = _values.Start + (4 * ((_source.Frames - 1) / 2)); w >= _values.Start; w -= 4)
        {
            even = (even * twice) + new Complex(w[0], w[1]);
            odd = (odd * twice) + new Complex(w[2], w[3]);
            power += (w[0] * w[0]) + (w[1] * w[1]) + ((w[2] * w[2]) + (w[3] * w[3]));
        }

        Complex sum = even + (odd * turn);
        return ((sum.Real * sum.Real) + (sum.Imaginary * sum.Imaginary)) / (Math.Max(power, double.Epsilon) * _source.Frames);
    }

    private readonly struct Loop(DoubledPhase owner, float mostMean) : ILaneLoop
    {
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            float* source = owner._source.Start, first = owner._values.Start;
            nint end = 2 * owner._source.Frames;
            T least = T.All(1e-20f), realSum = default, imaginarySum = default;
            for (float* target = first; target < first + end; target += 2 * T.Count, source += 2 * T.Count)
            {
                T.LoadParted(source, out T i, out T q);
                T square = i * i, product = i * q, inverse = T.InverseRoot(T.MultiplyAdd(q, q, square + least));
                T re = T.MultiplySubtract(q, q, square) * inverse, im = (product + product) * inverse;
                T.StoreJoined(re, im, target);
                realSum += re;
                imaginarySum += im;
            }

            float real = T.Sum(realSum), imaginary = T.Sum(imaginarySum);
            float share = Math.Min(2f / end, mostMean / (MathF.Sqrt((real * real) + (imaginary * imaginary)) + 1e-20f));
            T even = T.Load(owner._evenLanes.Start);
            T mean = T.MultiplyAdd(T.All(share * real), even, T.All(share * imaginary) * T.Swap(even));
            for (float* target = first; share > 0 && target < first + end; target += 2 * T.Count)
            {
                T low = T.Load(target) - mean, high = T.Load(target + T.Count) - mean;
                T.Store(low, target);
                T.Store(high, target + T.Count);
            }

            owner._values.Span[(int)end..].Clear();
        }
    }
}
