using System.Runtime.CompilerServices;
using Ncc.Embedded.Core.Kernels.Lanes;

namespace Ncc.Embedded.Core.Kernels.Filters;

/// <summary>
/// The filter as it is written, for few taps. A few frames make a row, and a row's outputs are cut into tiles of two
/// registers. Each input is broadcast and multiplied by its weight in every output of the tile, for six rows at once.
/// </summary>
internal sealed unsafe class MatrixFilter : IMatrixFilter
{
    private const int RowsPerStep = 6;
    private const int MaxFramesPerRow = 16;

    private readonly KernelPath _path;
    private readonly int _channels, _order, _tileFloats, _rowFloats;
    private readonly (int First, int Count)[] _tileInputs;
    private readonly AlignedArray<float> _weights;

    /// <summary>Takes the row-major matrices W[0] to W[order], one after another.</summary>
    public MatrixFilter(ReadOnlySpan<double> taps, int channels, KernelPath path)
    {
        (_path, _channels, _tileFloats) = (path, channels, 2 * path.LaneCount());
        _order = (taps.Length / (channels * channels)) - 1;
        _rowFloats = CheapestRow();
        _tileInputs = Tiles(_rowFloats);
        _weights = new AlignedArray<float>(Inputs(_tileInputs) * _tileFloats);
        int at = 0;
        for (int tile = 0; tile < _tileInputs.Length; tile++)
        {
            for (int input = _tileInputs[tile].First; input < _tileInputs[tile].First + _tileInputs[tile].Count; input++)
            {
                for (int output = tile * _tileFloats; output < (tile + 1) * _tileFloats; output++, at++)
                {
                    int lag = _order + (output / channels) - (input / channels);
                    if (output < _rowFloats && lag >= 0 && lag <= _order)
                    {
                        _weights.Span[at] =
                            (float)taps[(((lag * channels) + (output % channels)) * channels) + (input % channels)];
                    }
                }
            }
        }
    }

    public int SlackFloats => (RowsPerStep * _rowFloats) + _tileFloats;

    public void Apply(ReadOnlySpan<float> input, Span<float> output, int frames)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(input.Length, ((_order + frames) * _channels) + SlackFloats);
        ArgumentOutOfRangeException.ThrowIfLessThan(output.Length, (frames * _channels) + SlackFloats);
        fixed (float* source = input, target = output)
        {
            _path.Run(new Loop(this, source, target, frames * _channels));
        }
    }

    private static int Inputs((int First, int Count)[] tiles)
    {
        int total = 0;
        foreach ((_, int count) in tiles)
        {
            total += count;
        }

        return total;
    }

    // A longer row wastes fewer lanes but has more weights to keep in the cache, so it has to be clearly better.
    private int CheapestRow()
    {
        (int Floats, double Cost) best = (0, double.MaxValue);
        for (int frames = 1; frames <= MaxFramesPerRow; frames++)
        {
            double cost = (double)Inputs(Tiles(frames * _channels)) / frames;
            best = cost < 0.93 * best.Cost ? (frames * _channels, cost) : best;
        }

        return best.Floats;
    }

    private (int First, int Count)[] Tiles(int rowFloats)
    {
        var tiles = new (int First, int Count)[(rowFloats + _tileFloats - 1) / _tileFloats];
        for (int tile = 0; tile < tiles.Length; tile++)
        {
            int firstFrame = tile * _tileFloats / _channels;
            int lastFrame = (Math.Min(rowFloats, (tile + 1) * _tileFloats) - 1) / _channels;
            tiles[tile] = (firstFrame * _channels, (_order + 1 + lastFrame - firstFrame) * _channels);
        }

        return tiles;
    }

    private readonly struct Loop(MatrixFilter filter, float* input, float* output, int floats) : ILaneLoop
    {
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            (int First, int Count)[] tiles = filter._tileInputs;
            for (int step = 0; step < floats; step += RowsPerStep * filter._rowFloats)
            {
                // The last tile runs over into the next row, so it goes first and is overwritten.
                float* weights = filter._weights.Start + filter._weights.Span.Length;
                for (int tile = tiles.Length - 1; tile >= 0; tile--)
                {
                    (int first, int count) = tiles[tile];
                    weights -= count * 2 * T.Count;
                    Tile<T>(input + step + first, count, weights, output + step + (tile * 2 * T.Count), filter._rowFloats);
                }
            }
        }

        // Twelve sums: with eight, any late load would leave a multiply-add unit idle.
        private static void Tile<T>(float* x, nint count, float* weights, float* y, nint row)
            where T : struct, ILanes<T>
        {
            RowSums<T> sums0 = default, sums1 = default, sums2 = default, sums3 = default, sums4 = default, sums5 = default;
            nint row2 = 2 * row, row3 = 3 * row, row4 = 4 * row, row5 = 5 * row;
            for (float* end = x + count; x < end; x++, weights += 2 * T.Count)
            {
                T low = T.Load(weights), high = T.Load(weights + T.Count);
                sums0.Add(T.All(x[0]), low, high);
                sums1.Add(T.All(x[row]), low, high);
                sums2.Add(T.All(x[row2]), low, high);
                sums3.Add(T.All(x[row3]), low, high);
                sums4.Add(T.All(x[row4]), low, high);
                sums5.Add(T.All(x[row5]), low, high);
            }

            sums0.Store(y);
            sums1.Store(y + row);
            sums2.Store(y + row2);
            sums3.Store(y + row3);
            sums4.Store(y + row4);
            sums5.Store(y + row5);
        }
    }

    private struct RowSums<T>
        where T : struct, ILanes<T>
    {
        private T _low, _high;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(T input, T lowWeights, T highWeights)
        {
            _low = T.MultiplyAdd(input, lowWeights, _low);
            _high = T.MultiplyAdd(input, highWeights, _high);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Store(float* outputs)
        {
            T.Store(_low, outputs);
            T.Store(_high, outputs + T.Count);
        }
    }
}
