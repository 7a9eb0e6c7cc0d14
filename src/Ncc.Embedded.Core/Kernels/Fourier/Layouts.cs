using System.Runtime.CompilerServices;
using Ncc.Embedded.Core.Kernels.Lanes;

namespace Ncc.Embedded.Core.Kernels.Fourier;

/// <summary>A series whose real and imaginary parts alternate.</summary>
internal readonly unsafe struct Interleaved<T>(float* series) : IRowSource<T>
    where T : struct, ILanes<T>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Row<T> Read(nint point) => Row<T>.LoadInterleaved(series + (2 * point));
}

/// <summary>A series whose real and imaginary parts lie apart. Exchanging the two on both sides inverts a transform.</summary>
internal readonly unsafe struct Planes<T>(float* real, float* imaginary) : IRowSource<T>, IRowSink<T>
    where T : struct, ILanes<T>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Row<T> Read(nint point) => new(T.Load(real + point), T.Load(imaginary + point));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write(nint bin, Row<T> row)
    {
        T.Store(row.Re, real + bin);
        T.Store(row.Im, imaginary + bin);
    }
}
