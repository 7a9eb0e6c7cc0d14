using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Ncc.Embedded.Peers;

/// <summary>Welch's spectrum of one antenna from FFTW, with a patient plan. The taper and the squares are vector loops.</summary>
internal static unsafe class Fftw
{
    private const int Forward = -1;
    private const uint PatientAndDestroysInput = (1 << 5) | 1;

    private static readonly nint Library = NativeLibrary.Load("libfftw3f.so");

    public static string Describe() => $"`{Marshal.PtrToStringUTF8(NativeLibrary.GetExport(Library, "fftwf_version"))}`";

    /// <summary>Its result is the mean power in <paramref name="shownBin"/>.</summary>
    public static BenchmarkCase Case(Window window, float[] taper, int[] starts, int shownBin)
    {
        var makePlan = (delegate* unmanaged<int, float*, float*, int, uint, nint>)Export("fftwf_plan_dft_1d");
        var execute = (delegate* unmanaged[SuppressGCTransition]<nint, void>)Export("fftwf_execute");
        int floats = 2 * taper.Length;
        float* weights = Window.Allocate(floats), tapered = Window.Allocate(floats), bins = Window.Allocate(floats);
        float* squares = Window.Allocate(floats);
        nint plan = makePlan(taper.Length, tapered, bins, Forward, PatientAndDestroysInput);
        for (int at = 0; at < floats; at++)
        {
            weights[at] = taper[at / 2];
        }

        return new BenchmarkCase("FFTW", () =>
        {
            NativeMemory.Clear(squares, (nuint)floats * sizeof(float));
            foreach (int start in starts)
            {
                Multiply(window.Samples + (2 * start), weights, tapered, floats);
                execute(plan);
                AddSquares(bins, squares, floats);
            }

            return (squares[2 * shownBin] + squares[(2 * shownBin) + 1]) / starts.Length;
        });
    }

    private static nint Export(string name) => NativeLibrary.GetExport(Library, name);

    private static void Multiply(float* left, float* right, float* product, nint floats)
    {
        nint at = 0;
        for (; Vector512.IsHardwareAccelerated && at < floats; at += Vector512<float>.Count)
        {
            (Vector512.Load(left + at) * Vector512.Load(right + at)).Store(product + at);
        }

        for (; at < floats; at += Vector<float>.Count)
        {
            (Vector.Load(left + at) * Vector.Load(right + at)).Store(product + at);
        }
    }

    private static void AddSquares(float* values, float* sums, nint floats)
    {
        nint at = 0;
        for (; Vector512.IsHardwareAccelerated && at < floats; at += Vector512<float>.Count)
        {
            Vector512<float> value = Vector512.Load(values + at);
            Vector512.MultiplyAddEstimate(value, value, Vector512.Load(sums + at)).Store(sums + at);
        }

        for (; at < floats; at += Vector<float>.Count)
        {
            Vector<float> value = Vector.Load(values + at);
            Vector.MultiplyAddEstimate(value, value, Vector.Load(sums + at)).Store(sums + at);
        }
    }
}
