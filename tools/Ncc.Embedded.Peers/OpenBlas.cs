using System.Runtime.InteropServices;

namespace Ncc.Embedded.Peers;

/// <summary>The Gram matrix from OpenBLAS, read straight from the interleaved window.</summary>
internal static unsafe partial class OpenBlas
{
    private const string Library = "libopenblas.so.0";
    private const int RowMajor = 101, NoTranspose = 111, Transpose = 112, Lower = 122;

    /// <summary>The version, and the kernels in use, which OPENBLAS_CORETYPE overrides.</summary>
    public static string Describe() =>
        $"{string.Join(' ', Marshal.PtrToStringUTF8(GetConfig())!.Split(' ')[..2])} "
        + $"with its {Marshal.PtrToStringUTF8(GetCoreName())} kernels";

    public static BenchmarkCase[] Cases(Window window)
    {
        SetThreads(1);
        (int n, int k) = (window.Channels, window.Frames);
        float* x = window.Samples, gram = Window.Allocate(n * n);
        return
        [
            new("`ssyrk`", () =>
            {
                Syrk(RowMajor, Lower, Transpose, n, k, 1, x, n, 0, gram, n);
                return PeerStatistic.FromGram(gram, n);
            }),
            new("`sgemm`", () =>
            {
                Gemm(RowMajor, Transpose, NoTranspose, n, n, k, 1, x, n, x, n, 0, gram, n);
                return PeerStatistic.FromGram(gram, n);
            }),
        ];
    }

    [LibraryImport(Library, EntryPoint = "cblas_ssyrk")]
    private static partial void Syrk(
        int order, int triangle, int transpose, int n, int k, float alpha, float* a, int lda, float beta, float* c, int ldc);

    [LibraryImport(Library, EntryPoint = "cblas_sgemm")]
    private static partial void Gemm(
        int order, int transposeA, int transposeB, int m, int n, int k,
        float alpha, float* a, int lda, float* b, int ldb, float beta, float* c, int ldc);

    [LibraryImport(Library, EntryPoint = "openblas_set_num_threads")]
    private static partial void SetThreads(int count);

    [LibraryImport(Library, EntryPoint = "openblas_get_config")]
    private static partial nint GetConfig();

    [LibraryImport(Library, EntryPoint = "openblas_get_corename")]
    private static partial nint GetCoreName();
}
