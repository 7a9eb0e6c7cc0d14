using System.Runtime.InteropServices;

namespace Ncc.Embedded.Peers;

/// <summary>The sums from VOLK's dot products. They need an array for each channel, and making those is not timed.</summary>
internal static unsafe class Volk
{
    private static readonly nint Library = NativeLibrary.Load("libvolk.so");

    public static string Describe()
    {
        var getMachine = (delegate* unmanaged<nint>)NativeLibrary.GetExport(Library, "volk_get_machine");
        return $"VOLK as `{Marshal.PtrToStringUTF8(getMachine())}`";
    }

    public static BenchmarkCase[] Cases(Window window) => [Real(window), Complex(window)];

    private static BenchmarkCase Real(Window window)
    {
        DotProduct dot = new("volk_32f_x2_dot_prod_32f_a");
        float*[] x = window.Split(1);
        float* gram = Window.Allocate(x.Length * x.Length);
        return new BenchmarkCase("VOLK, real", () =>
        {
            dot.FillLowerTriangle(gram, 1, x, window.Frames);
            return PeerStatistic.FromGram(gram, x.Length);
        });
    }

    private static BenchmarkCase Complex(Window window)
    {
        DotProduct conjugated = new("volk_32fc_x2_conjugate_dot_prod_32fc_a"), plain = new("volk_32fc_x2_dot_prod_32fc_a");
        float*[] y = window.Split(2);
        float* r = Window.Allocate(2 * y.Length * y.Length), c = Window.Allocate(2 * y.Length * y.Length);
        return new BenchmarkCase("VOLK, complex", () =>
        {
            conjugated.FillLowerTriangle(r, 2, y, window.Frames);
            plain.FillLowerTriangle(c, 2, y, window.Frames);
            return PeerStatistic.FromComplex(r, c, y.Length);
        });
    }

    // VOLK exports a variable, which its first call points at the best implementation.
    private sealed class DotProduct(string name)
    {
        private readonly delegate* unmanaged[SuppressGCTransition]<float*, float*, float*, int, void>* _variable =
            (delegate* unmanaged[SuppressGCTransition]<float*, float*, float*, int, void>*)NativeLibrary.GetExport(Library, name);

        public void FillLowerTriangle(float* matrix, int floatsPerEntry, float*[] vectors, int length)
        {
            for (int row = 0; row < vectors.Length; row++)
            {
                for (int column = 0; column <= row; column++)
                {
                    float* entry = matrix + (((row * vectors.Length) + column) * floatsPerEntry);
                    (*_variable)(entry, vectors[row], vectors[column], length);
                }
            }
        }
    }
}
