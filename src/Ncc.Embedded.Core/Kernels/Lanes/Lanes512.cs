using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Ncc.Embedded.Core.Kernels.Lanes;

/// <summary>Sixteen floats: AVX-512.</summary>
internal readonly unsafe struct Lanes512(Vector512<float> floats) : ILanes<Lanes512>
{
    private readonly Vector512<float> _floats = floats;

    public static int Count => 16;

    public static Lanes512 operator +(Lanes512 left, Lanes512 right) => new(left._floats + right._floats);

    public static Lanes512 operator -(Lanes512 left, Lanes512 right) => new(left._floats - right._floats);

    public static Lanes512 operator *(Lanes512 left, Lanes512 right) => new(left._floats * right._floats);

    public static Lanes512 Load(float* source) => new(Vector512.Load(source));

    public static void Store(Lanes512 value, float* target) => value._floats.Store(target);

    public static Lanes512 All(float value) => new(Vector512.Create(value));

    public static Lanes512 MultiplyAdd(Lanes512 left, Lanes512 right, Lanes512 addend) =>
        new(Vector512.MultiplyAddEstimate(left._floats, right._floats, addend._floats));

    public static Lanes512 Min(Lanes512 left, Lanes512 right) => new(Vector512.MinNative(left._floats, right._floats));

    public static Lanes512 InverseRoot(Lanes512 value) =>
        LaneWidth.RefineInverseRoot(value, new(Avx512F.ReciprocalSqrt14(value._floats)));

    public static Lanes512 Swap(Lanes512 value) => new(Avx512F.Permute4x32(value._floats, 0b10_11_00_01));

    public static float Sum(Lanes512 value) => Vector512.Sum(value._floats);

    public static Lanes512 MultiplySubtract(Lanes512 left, Lanes512 right, Lanes512 minuend) =>
        new(Avx512F.FusedMultiplyAddNegated(left._floats, right._floats, minuend._floats));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void LoadParted(float* source, out Lanes512 even, out Lanes512 odd)
    {
        Vector512<float> low = Vector512.Load(source), high = Vector512.Load(source + 16);
        even = new(Avx512F.PermuteVar16x32x2(low, Vector512.CreateSequence(0, 2), high));
        odd = new(Avx512F.PermuteVar16x32x2(low, Vector512.CreateSequence(1, 2), high));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void StoreJoined(Lanes512 even, Lanes512 odd, float* target)
    {
        var places = Vector512.Create(0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
        Avx512F.PermuteVar16x32x2(even._floats, places, odd._floats).Store(target);
        Avx512F.PermuteVar16x32x2(even._floats, places + Vector512.Create(8), odd._floats).Store(target + 16);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void TransposeWithinBlocks(ref Lanes512 a, ref Lanes512 b, ref Lanes512 c, ref Lanes512 d)
    {
        Vector512<float> abLow = Avx512F.UnpackLow(a._floats, b._floats), abHigh = Avx512F.UnpackHigh(a._floats, b._floats);
        Vector512<float> cdLow = Avx512F.UnpackLow(c._floats, d._floats), cdHigh = Avx512F.UnpackHigh(c._floats, d._floats);
        a = new(Avx512F.Shuffle(abLow, cdLow, 0b01_00_01_00));
        b = new(Avx512F.Shuffle(abLow, cdLow, 0b11_10_11_10));
        c = new(Avx512F.Shuffle(abHigh, cdHigh, 0b01_00_01_00));
        d = new(Avx512F.Shuffle(abHigh, cdHigh, 0b11_10_11_10));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void TransposeBlocks(ref Lanes512 a, ref Lanes512 b, ref Lanes512 c, ref Lanes512 d)
    {
        Vector512<float> abLow = Avx512F.Shuffle4x128(a._floats, b._floats, 0b01_00_01_00);
        Vector512<float> abHigh = Avx512F.Shuffle4x128(a._floats, b._floats, 0b11_10_11_10);
        Vector512<float> cdLow = Avx512F.Shuffle4x128(c._floats, d._floats, 0b01_00_01_00);
        Vector512<float> cdHigh = Avx512F.Shuffle4x128(c._floats, d._floats, 0b11_10_11_10);
        a = new(Avx512F.Shuffle4x128(abLow, cdLow, 0b10_00_10_00));
        b = new(Avx512F.Shuffle4x128(abLow, cdLow, 0b11_01_11_01));
        c = new(Avx512F.Shuffle4x128(abHigh, cdHigh, 0b10_00_10_00));
        d = new(Avx512F.Shuffle4x128(abHigh, cdHigh, 0b11_01_11_01));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 LoadBlocks(float* source, nint stride)
    {
        Vector512<float> blocks = Vector128.Load(source).ToVector256Unsafe().ToVector512Unsafe();
        blocks = Avx512F.InsertVector128(blocks, Vector128.Load(source + stride), 1);
        blocks = Avx512F.InsertVector128(blocks, Vector128.Load(source + (2 * stride)), 2);
        return new(Avx512F.InsertVector128(blocks, Vector128.Load(source + (3 * stride)), 3));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void StoreBlocks(Lanes512 value, float* target, nint stride)
    {
        value._floats.GetLower().GetLower().Store(target);
        Avx512F.ExtractVector128(value._floats, 1).Store(target + stride);
        Avx512F.ExtractVector128(value._floats, 2).Store(target + (2 * stride));
        Avx512F.ExtractVector128(value._floats, 3).Store(target + (3 * stride));
    }
}
