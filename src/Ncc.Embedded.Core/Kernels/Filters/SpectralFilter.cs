using System.Numerics;
using System.Runtime.CompilerServices;
using Ncc.Embedded.Core.Kernels.Fourier;
using Ncc.Embedded.Core.Kernels.Gram;
using Ncc.Embedded.Core.Kernels.Lanes;

namespace Ncc.Embedded.Core.Kernels.Filters;

/// <summary>
/// The filter by overlap-save, whose time does not grow with its order. The taps are real, so one block of a channel goes
/// through as the real part of a series and the next block as its imaginary part, and the two never mix.
/// </summary>
internal sealed unsafe class SpectralFilter : IMatrixFilter
{
    public const int MinChannels = 4;

    // The time of a channel's two transforms and two transpositions for each point, in multiply-adds of MatrixFilter.
    private const double TransformCost = 60;

    private readonly int _channels, _order, _hop, _planeFloats;
    private readonly Fft _fft;

    // For each channel, the real parts and then the imaginary parts.
    private readonly AlignedArray<float> _inputs, _outputs;

    // In the order of use: by row of bins, by tile of outputs, by input, by output.
    private readonly AlignedArray<float> _weights;

    public SpectralFilter(ReadOnlySpan<double> taps, int channels, KernelPath path)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(channels, MinChannels);
        (_channels, _order) = (channels, (taps.Length / (channels * channels)) - 1);
        (int points, _hop) = Blocks(_order, path);
        _fft = new Fft(points, path);

        // A cache line more keeps the channels out of each other's cache sets.
        _planeFloats = (2 * points) + 16;
        _inputs = new AlignedArray<float>(channels * _planeFloats);
        _outputs = new AlignedArray<float>(channels * _planeFloats);
        _weights = new AlignedArray<float>(2 * points * channels * channels);
        for (int first = 0; first < channels; first += TileOutputs(channels - first))
        {
            FillTile(taps, first, TileOutputs(channels - first));
        }
    }

    public int SlackFloats => 2 * _fft.Points * _channels;

    /// <summary>The time for a frame, in multiply-adds of <see cref="MatrixFilter"/>, which takes one for each tap.</summary>
    public static double Cost(int taps, int channels, int frames, KernelPath path)
    {
        (int points, int hop) = Blocks((taps / (channels * channels)) - 1, path);
        return Math.Ceiling(frames / (2.0 * hop)) * points * channels * (TransformCost + (5.0 * channels)) / frames;
    }

    public void Apply(ReadOnlySpan<float> input, Span<float> output, int frames)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(input.Length, ((_order + frames) * _channels) + SlackFloats);
        ArgumentOutOfRangeException.ThrowIfLessThan(output.Length, (frames * _channels) + SlackFloats);
        fixed (float* source = input, target = output)
        {
            _fft.Path.Run(new Loop(this, source, target, frames));
        }
    }

    // The shortest transform that fills the registers and loses at most an eighth to the overlap, since weights fill the cache.
    private static (int Points, int Hop) Blocks(int order, KernelPath path)
    {
        int lanes = path.LaneCount(), overlap = (order + lanes - 1) / lanes * lanes;
        int points = Math.Max(lanes == Lanes512.Count ? 256 : 128, (int)BitOperations.RoundUpToPowerOf2(8 * (uint)overlap));
        return (points, points - overlap);
    }

    // Sixes and fours make up every even count from four.
    private static int TileOutputs(int left) => left is 4 or 8 ? 4 : 6;

    private void FillTile(ReadOnlySpan<double> taps, int first, int outputs)
    {
        int points = _fft.Points, lanes = _fft.Path.LaneCount();
        float[] series = new float[2 * points], real = new float[points], imaginary = new float[points];
        for (int at = 0; at < _channels * outputs; at++)
        {
            (int input, int output) = Math.DivRem(at, outputs);
            for (int lag = 0; lag <= _order; lag++)
            {
                series[2 * lag] = (float)(taps[(((lag * _channels) + first + output) * _channels) + input] / points);
            }

            _fft.Forward(series, real, imaginary);
            for (int bin = 0; bin < points; bin += lanes)
            {
                Span<float> row = _weights.Span[(2 * ((bin * _channels * _channels) + (((first * _channels) + at) * lanes)))..];
                real.AsSpan(bin, lanes).CopyTo(row);
                imaginary.AsSpan(bin, lanes).CopyTo(row[lanes..]);
            }
        }
    }

    private readonly struct Loop(SpectralFilter filter, float* input, float* output, int frames) : ILaneLoop
    {
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            int channels = filter._channels, points = filter._fft.Points, hop = filter._hop, plane = filter._planeFloats;
            float* inputs = filter._inputs.Start, outputs = filter._outputs.Start, valid = outputs + filter._order;
            for (int frame = 0; frame < frames; frame += 2 * hop)
            {
                Transposer.ToPlanes<T>(input + (frame * channels), channels, points, inputs, plane);
                Transposer.ToPlanes<T>(input + ((frame + hop) * channels), channels, points, inputs + points, plane);
                Transform<T>(inputs, inputs + points);
                Mix<T>();
                Transform<T>(outputs + points, outputs);
                Transposer.ToFrames<T>(valid, plane, channels, hop, output + (frame * channels));
                Transposer.ToFrames<T>(valid + points, plane, channels, hop, output + ((frame + hop) * channels));
            }
        }

        private void Transform<T>(float* real, float* imaginary)
            where T : struct, ILanes<T>
        {
            for (int at = 0; at < filter._channels * filter._planeFloats; at += filter._planeFloats)
            {
                var planes = new Planes<T>(real + at, imaginary + at);
                filter._fft.Run<T, Planes<T>, Planes<T>>(planes, planes);
            }
        }

        private void Mix<T>()
            where T : struct, ILanes<T>
        {
            int channels = filter._channels, points = filter._fft.Points, plane = filter._planeFloats;
            float* weights = filter._weights.Start, inputs = filter._inputs.Start, outputs = filter._outputs.Start;
            for (int bin = 0; bin < points; bin += T.Count)
            {
                for (int first = 0; first < channels; first += TileOutputs(channels - first))
                {
                    float* x = inputs + bin, y = outputs + (first * plane) + bin;
                    weights = TileOutputs(channels - first) == 4
                        ? Tile<T, N4>(x, x + (channels * plane), weights, y, points, plane)
                        : Tile<T, N6>(x, x + (channels * plane), weights, y, points, plane);
                }
            }
        }

        [MethodImpl(MethodImplOptions.NoInlining)]
        private static float* Tile<T, TOutputs>(float* x, float* end, float* weights, float* y, nint points, nint plane)
            where T : struct, ILanes<T>
            where TOutputs : struct, IConstant
        {
            Row<T> y0 = default, y1 = default, y2 = default, y3 = default, y4 = default, y5 = default;
            for (; x < end; x += plane, weights += 2 * T.Count * TOutputs.Value)
            {
                Row<T> value = new(T.Load(x), T.Load(x + points));
                y0 = Row<T>.MultiplyAdd(value, Row<T>.Load(weights), y0);
                y1 = Row<T>.MultiplyAdd(value, Row<T>.Load(weights + (2 * T.Count)), y1);
                y2 = Row<T>.MultiplyAdd(value, Row<T>.Load(weights + (4 * T.Count)), y2);
                y3 = Row<T>.MultiplyAdd(value, Row<T>.Load(weights + (6 * T.Count)), y3);
                if (TOutputs.Value == 6)
                {
                    y4 = Row<T>.MultiplyAdd(value, Row<T>.Load(weights + (8 * T.Count)), y4);
                    y5 = Row<T>.MultiplyAdd(value, Row<T>.Load(weights + (10 * T.Count)), y5);
                }
            }

            var outputs = new Planes<T>(y, y + points);
            outputs.Write(0, y0);
            outputs.Write(plane, y1);
            outputs.Write(2 * plane, y2);
            outputs.Write(3 * plane, y3);
            if (TOutputs.Value == 6)
            {
                outputs.Write(4 * plane, y4);
                outputs.Write(5 * plane, y5);
            }

            return weights;
        }
    }
}
