using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Ncc.Embedded.Peers;

/// <summary>Only multiply-adds on the widest registers: twelve chains, more than any core keeps in flight.</summary>
internal static class FmaPeak
{
    private const int Turns = 4096;
    private const int Chains = 12;

    public static int Lanes => Avx512F.IsSupported ? 16 : Fma.IsSupported ? 8 : 4;

    public static double MultiplyAddsPerCall => (double)Turns * Chains * Lanes;

    public static BenchmarkCase Case() => new("FMA peak", () => Spin(1e-3f));

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static double Spin(float seed)
    {
        Register x = new(seed);
        Four first = new(seed), second = new(seed + 4), third = new(seed + 8);
        for (int turn = 0; turn < Turns; turn++)
        {
            first.AddSquare(x);
            second.AddSquare(x);
            third.AddSquare(x);
        }

        return first.Total + second.Total + third.Total;
    }

    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private struct Four(float seed)
    {
        private Register _a = new(seed), _b = new(seed + 1), _c = new(seed + 2), _d = new(seed + 3);

        public readonly float Total
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get => _a.First + _b.First + _c.First + _d.First;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void AddSquare(Register x)
        {
            _a.AddSquare(x);
            _b.AddSquare(x);
            _c.AddSquare(x);
            _d.AddSquare(x);
        }
    }

    // Only the field of the widest size is ever read, and the compiler drops the others.
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private struct Register(float value)
    {
        private Vector512<float> _of16 = Vector512.Create(value);
        private Vector256<float> _of8 = Vector256.Create(value);
        private Vector128<float> _of4 = Vector128.Create(value);

        public readonly float First
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get => Avx512F.IsSupported ? _of16[0] : Fma.IsSupported ? _of8[0] : _of4[0];
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void AddSquare(Register x)
        {
            if (Avx512F.IsSupported)
            {
                _of16 = Vector512.FusedMultiplyAdd(x._of16, x._of16, _of16);
            }
            else if (Fma.IsSupported)
            {
                _of8 = Vector256.FusedMultiplyAdd(x._of8, x._of8, _of8);
            }
            else
            {
                _of4 = Vector128.MultiplyAddEstimate(x._of4, x._of4, _of4);
            }
        }
    }
}
