using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Ncc.Embedded.Core.Kernels.Lanes;

/// <summary>Eight floats: AVX2.</summary>
internal readonly unsafe struct Lanes256(Vector256<float> floats) : ILanes<Lanes256>
{
    private readonly Vector256<float> _floats = floats;

    public static int Count => 8;

    public static Lanes256 operator +(Lanes256 left, Lanes256 right) => new(left._floats + right._floats);

    public static Lanes256 operator -(Lanes256 left, Lanes256 right) => new(left._floats - right._floats);

    public static Lanes256 operator *(Lanes256 left, Lanes256 right) => new(left._floats * right._floats);

    public static Lanes256 Load(float* source) => new(Vector256.Load(source));

    public static void Store(Lanes256 value, float* target) => value._floats.Store(target);

    public static Lanes256 All(float value) => new(Vector256.Create(value));

    public static Lanes256 MultiplyAdd(Lanes256 left, Lanes256 right, Lanes256 addend) =>
        new(Vector256.MultiplyAddEstimate(left._floats, right._floats, addend._floats));

    public static Lanes256 Min(Lanes256 left, Lanes256 right) => new(Vector256.MinNative(left._floats, right._floats));

    public static Lanes256 InverseRoot(Lanes256 value) =>
        LaneWidth.RefineInverseRoot(value, new(Avx.ReciprocalSqrt(value._floats)));

    public static Lanes256 Swap(Lanes256 value) => new(Avx.Permute(value._floats, 0b10_11_00_01));

    public static float Sum(Lanes256 value) => Vector256.Sum(value._floats);

    public static Lanes256 MultiplySubtract(Lanes256 left, Lanes256 right, Lanes256 minuend) =>
        new(Fma.MultiplyAddNegated(left._floats, right._floats, minuend._floats));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void LoadParted(float* source, out Lanes256 even, out Lanes256 odd)
    {
        Vector256<float> low = Vector256.Create(Vector128.Load(source), Vector128.Load(source + 8));
        Vector256<float> high = Vector256.Create(Vector128.Load(source + 4), Vector128.Load(source + 12));
        even = new(Avx.Shuffle(low, high, 0b10_00_10_00));
        odd = new(Avx.Shuffle(low, high, 0b11_01_11_01));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void StoreJoined(Lanes256 even, Lanes256 odd, float* target)
    {
        Vector256<float> low = Avx.UnpackLow(even._floats, odd._floats), high = Avx.UnpackHigh(even._floats, odd._floats);
        Avx.Permute2x128(low, high, 0x20).Store(target);
        Avx.Permute2x128(low, high, 0x31).Store(target + 8);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void TransposeWithinBlocks(ref Lanes256 a, ref Lanes256 b, ref Lanes256 c, ref Lanes256 d)
    {
        Vector256<float> abLow = Avx.UnpackLow(a._floats, b._floats), abHigh = Avx.UnpackHigh(a._floats, b._floats);
        Vector256<float> cdLow = Avx.UnpackLow(c._floats, d._floats), cdHigh = Avx.UnpackHigh(c._floats, d._floats);
        a = new(Avx.Shuffle(abLow, cdLow, 0b01_00_01_00));
        b = new(Avx.Shuffle(abLow, cdLow, 0b11_10_11_10));
        c = new(Avx.Shuffle(abHigh, cdHigh, 0b01_00_01_00));
        d = new(Avx.Shuffle(abHigh, cdHigh, 0b11_10_11_10));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void TransposeBlocks(ref Lanes256 a, ref Lanes256 b, ref Lanes256 c, ref Lanes256 d)
    {
        Vector256<float> first = a._floats, third = c._floats;
        a = new(Avx.Permute2x128(first, b._floats, 0x20));
        b = new(Avx.Permute2x128(first, b._floats, 0x31));
        c = new(Avx.Permute2x128(third, d._floats, 0x20));
        d = new(Avx.Permute2x128(third, d._floats, 0x31));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256 LoadBlocks(float* source, nint stride) =>
        new(Vector256.Create(Vector128.Load(source), Vector128.Load(source + stride)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void StoreBlocks(Lanes256 value, float* target, nint stride)
    {
        value._floats.GetLower().Store(target);
        value._floats.GetUpper().Store(target + stride);
    }
}
