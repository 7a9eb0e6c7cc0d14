using System.Runtime.CompilerServices;
using Ncc.Embedded.Core.Kernels.Lanes;

namespace Ncc.Embedded.Core.Kernels.Fourier;

/// <summary>A complex number in each lane. In memory it is a register of real parts and then one of imaginary parts.</summary>
internal unsafe struct Row<T>
    where T : struct, ILanes<T>
{
    public T Re;
    public T Im;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Row(T re, T im)
    {
        Re = re;
        Im = im;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Row<T> operator +(Row<T> left, Row<T> right) => new(left.Re + right.Re, left.Im + right.Im);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Row<T> operator -(Row<T> left, Row<T> right) => new(left.Re - right.Re, left.Im - right.Im);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Row<T> operator *(Row<T> left, Row<T> right) =>
        new(T.MultiplySubtract(left.Im, right.Im, left.Re * right.Re), T.MultiplyAdd(left.Im, right.Re, left.Re * right.Im));

    /// <summary>left × right + addend</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Row<T> MultiplyAdd(Row<T> left, Row<T> right, Row<T> addend) => new(
        T.MultiplySubtract(left.Im, right.Im, T.MultiplyAdd(left.Re, right.Re, addend.Re)),
        T.MultiplyAdd(left.Im, right.Re, T.MultiplyAdd(left.Re, right.Im, addend.Im)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Row<T> Load(float* source) => new(T.Load(source), T.Load(source + T.Count));

    /// <summary>Reads numbers whose real and imaginary parts alternate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Row<T> LoadInterleaved(float* source)
    {
        T.LoadParted(source, out T re, out T im);
        return new(re, im);
    }

    /// <summary>The transform of four points, in place and in natural order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Butterfly(ref Row<T> a, ref Row<T> b, ref Row<T> c, ref Row<T> d)
    {
        Row<T> evenSum = a + c, evenGap = a - c, oddSum = b + d, oddGap = b - d;
        a = evenSum + oddSum;
        c = evenSum - oddSum;
        b = new(evenGap.Re + oddGap.Im, evenGap.Im - oddGap.Re);
        d = new(evenGap.Re - oddGap.Im, evenGap.Im + oddGap.Re);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Store(float* target)
    {
        T.Store(Re, target);
        T.Store(Im, target + T.Count);
    }
}
