using System.Runtime.InteropServices;

namespace Ncc.Embedded.Peers;

/// <summary>liquid-dsp's twice oversampled polyphase filter bank, alone: nothing is decided from its outputs.</summary>
internal static unsafe class Liquid
{
    private const int Analyzer = 0;
    private const uint SemiLength = 4;
    private const float StopbandDb = 60;

    private static readonly nint Library = NativeLibrary.Load("libliquid.so");

    public static string Describe() =>
        $"liquid-dsp {Marshal.PtrToStringUTF8(((delegate* unmanaged<nint>)Export("liquid_libversion"))())}";

    public static BenchmarkCase Case(Window window, int channels)
    {
        var create = (delegate* unmanaged<int, uint, uint, float, nint>)Export("firpfbch2_crcf_create_kaiser");
        var execute = (delegate* unmanaged[SuppressGCTransition]<nint, float*, float*, int>)Export("firpfbch2_crcf_execute");
        nint bank = create(Analyzer, (uint)channels, SemiLength, StopbandDb);
        float* outputs = Window.Allocate(2 * channels);
        return new BenchmarkCase("`firpfbch2`", () =>
        {
            for (int frame = 0; frame < window.Frames; frame += channels / 2)
            {
                _ = execute(bank, window.Samples + (2 * frame), outputs);
            }

            return outputs[0];
        });
    }

    private static nint Export(string name) => NativeLibrary.GetExport(Library, name);
}
