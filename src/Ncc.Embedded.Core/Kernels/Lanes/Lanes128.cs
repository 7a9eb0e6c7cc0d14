using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Ncc.Embedded.Core.Kernels.Lanes;

/// <summary>Four floats: NEON, and any processor without AVX2.</summary>
internal readonly unsafe struct Lanes128(Vector128<float> floats) : ILanes<Lanes128>
{
    private readonly Vector128<float> _floats = floats;

    public static int Count => 4;

    public static Lanes128 operator +(Lanes128 left, Lanes128 right) => new(left._floats + right._floats);

    public static Lanes128 operator -(Lanes128 left, Lanes128 right) => new(left._floats - right._floats);

    public static Lanes128 operator *(Lanes128 left, Lanes128 right) => new(left._floats * right._floats);

    public static Lanes128 Load(float* source) => new(Vector128.Load(source));

    public static void Store(Lanes128 value, float* target) => value._floats.Store(target);

    public static Lanes128 All(float value) => new(Vector128.Create(value));

    public static Lanes128 MultiplyAdd(Lanes128 left, Lanes128 right, Lanes128 addend) =>
        new(Vector128.MultiplyAddEstimate(left._floats, right._floats, addend._floats));

    public static Lanes128 Min(Lanes128 left, Lanes128 right) => new(Vector128.MinNative(left._floats, right._floats));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128 InverseRoot(Lanes128 value)
    {
        if (!AdvSimd.IsSupported)
        {
            return new(Vector128<float>.One / Vector128.Sqrt(value._floats));
        }

        // The estimate has eight bits, and each Newton step doubles them.
        Vector128<float> root = AdvSimd.ReciprocalSquareRootEstimate(value._floats);
        root *= AdvSimd.ReciprocalSquareRootStep(value._floats * root, root);
        return new(root * AdvSimd.ReciprocalSquareRootStep(value._floats * root, root));
    }

    public static Lanes128 Swap(Lanes128 value) =>
        new(AdvSimd.IsSupported
            ? AdvSimd.ReverseElement32(value._floats.AsInt64()).AsSingle()
            : Vector128.Shuffle(value._floats, Vector128.Create(1, 0, 3, 2)));

    public static float Sum(Lanes128 value) => Vector128.Sum(value._floats);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128 MultiplySubtract(Lanes128 left, Lanes128 right, Lanes128 minuend) =>
        new(AdvSimd.IsSupported
            ? AdvSimd.FusedMultiplySubtract(minuend._floats, left._floats, right._floats)
            : minuend._floats - (left._floats * right._floats));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void LoadParted(float* source, out Lanes128 even, out Lanes128 odd)
    {
        Vector128<float> low = Vector128.Load(source), high = Vector128.Load(source + 4);
        even = new(Evens(low, high));
        odd = new(Odds(low, high));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void StoreJoined(Lanes128 even, Lanes128 odd, float* target)
    {
        Vector128<float> a = even._floats, b = odd._floats;
        Vector128<float> low = AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipLow(a, b)
            : Sse.IsSupported ? Sse.UnpackLow(a, b)
            : Vector128.Create(a[0], b[0], a[1], b[1]);
        Vector128<float> high = AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipHigh(a, b)
            : Sse.IsSupported ? Sse.UnpackHigh(a, b)
            : Vector128.Create(a[2], b[2], a[3], b[3]);
        low.Store(target);
        high.Store(target + 4);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void TransposeWithinBlocks(ref Lanes128 a, ref Lanes128 b, ref Lanes128 c, ref Lanes128 d)
    {
        Vector128<float> abEven = Evens(a._floats, b._floats), abOdd = Odds(a._floats, b._floats);
        Vector128<float> cdEven = Evens(c._floats, d._floats), cdOdd = Odds(c._floats, d._floats);
        a = new(Evens(abEven, cdEven));
        b = new(Evens(abOdd, cdOdd));
        c = new(Odds(abEven, cdEven));
        d = new(Odds(abOdd, cdOdd));
    }

    public static void TransposeBlocks(ref Lanes128 a, ref Lanes128 b, ref Lanes128 c, ref Lanes128 d)
    {
    }

    public static Lanes128 LoadBlocks(float* source, nint stride) => Load(source);

    public static void StoreBlocks(Lanes128 value, float* target, nint stride) => Store(value, target);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> Evens(Vector128<float> low, Vector128<float> high) =>
        AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.UnzipEven(low, high)
        : Sse.IsSupported ? Sse.Shuffle(low, high, 0b10_00_10_00)
        : Vector128.Create(low[0], low[2], high[0], high[2]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> Odds(Vector128<float> low, Vector128<float> high) =>
        AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.UnzipOdd(low, high)
        : Sse.IsSupported ? Sse.Shuffle(low, high, 0b11_01_11_01)
        : Vector128.Create(low[1], low[3], high[1], high[3]);
}
