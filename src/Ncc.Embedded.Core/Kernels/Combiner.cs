using Ncc.Embedded.Core.Kernels.Lanes;

namespace Ncc.Embedded.Core.Kernels;

/// <summary>Makes one antenna out of several.</summary>
internal static unsafe class Combiner
{
    /// <summary>
    /// Each output frame is the frame's dot products with two sets of weights, which are padded with zeros to fours.
    /// </summary>
    public static void Apply(
        ScaledWindow input, ReadOnlySpan<float> forReal, ReadOnlySpan<float> forImaginary, ScaledWindow output)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(Math.Min(forReal.Length, forImaginary.Length), (input.Channels + 3) & ~3);
        ArgumentOutOfRangeException.ThrowIfNotEqual(output.Frames, input.Frames);
        fixed (float* realWeights = forReal, imaginaryWeights = forImaginary)
        {
            input.Path.Run(new Loop(input, realWeights, imaginaryWeights, output));
        }
    }

    // A block of 128 bits makes two frames, from four sums that each have four terms. The last step runs into the zeros.
    private readonly struct Loop(ScaledWindow input, float* forReal, float* forImaginary, ScaledWindow output) : ILaneLoop
    {
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            nint channels = input.Channels;
            float* frame = input.Start, end = output.Start + (2 * output.Frames);
            for (float* target = output.Start; target < end; target += T.Count, frame += channels * (T.Count / 2))
            {
                T evenRe = default, evenIm = default, oddRe = default, oddIm = default;
                for (nint at = 0; at < channels; at += 4)
                {
                    T even = T.LoadBlocks(frame + at, 2 * channels), odd = T.LoadBlocks(frame + channels + at, 2 * channels);
                    T real = T.LoadBlocks(forReal + at, 0), imaginary = T.LoadBlocks(forImaginary + at, 0);
                    evenRe = T.MultiplyAdd(even, real, evenRe);
                    evenIm = T.MultiplyAdd(even, imaginary, evenIm);
                    oddRe = T.MultiplyAdd(odd, real, oddRe);
                    oddIm = T.MultiplyAdd(odd, imaginary, oddIm);
                }

                T.TransposeWithinBlocks(ref evenRe, ref evenIm, ref oddRe, ref oddIm);
                T.Store(evenRe + evenIm + (oddRe + oddIm), target);
            }
        }
    }
}
