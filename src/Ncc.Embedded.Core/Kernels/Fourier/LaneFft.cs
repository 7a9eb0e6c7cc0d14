using System.Numerics;
using System.Runtime.CompilerServices;
using Ncc.Embedded.Core.Kernels.Lanes;

namespace Ncc.Embedded.Core.Kernels.Fourier;

/// <summary>X[k] = Σ x[t] exp(−2πi k t / N) for as many series as a register has lanes, in place.</summary>
/// <remarks>The inverse, times N, has X[(N − t) mod N] as its point t.</remarks>
internal sealed unsafe class LaneFft
{
    private readonly KernelPath _path;
    private readonly RowPasses _passes;
    private readonly int[] _reversed;

    /// <param name="points">A power of two, at least four.</param>
    /// <param name="path">The registers to use.</param>
    public LaneFft(int points, KernelPath path)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(points, 4);
        ArgumentOutOfRangeException.ThrowIfNotEqual(BitOperations.IsPow2(points), true, nameof(points));
        (_path, Lanes) = (path, path.LaneCount());
        _passes = new RowPasses(points, Lanes, int.Log2(points), isOneSeries: false);
        _reversed = new int[points];
        for (int row = 1; row < points; row++)
        {
            _reversed[row] = (_reversed[row / 2] / 2) + (row % 2 * points / 2);
        }
    }

    public int Lanes { get; }

    /// <summary>A row for each point: every lane's real part, and then every lane's imaginary part.</summary>
    public Span<float> Rows => _passes.Rows;

    /// <summary>The row that holds a bin after <see cref="Forward"/>.</summary>
    public int RowOf(int bin) => _reversed[bin];

    public void Forward() => _path.Run(new InPlace(_passes));

    private readonly struct InPlace(RowPasses passes) : ILaneLoop
    {
        public void Run<T>()
            where T : struct, ILanes<T> => passes.Run<T, Stored<T>>(new(passes.Start));
    }

    private readonly struct Stored<T>(float* rows) : IRowSource<T>
        where T : struct, ILanes<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Row<T> Read(nint point) => Row<T>.Load(rows + (2 * point));
    }
}
