using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace Ncc.Embedded.Drivers.Linux;

/// <summary>
/// Native AOT fixes an executable's instructions when it is built. So the amd64 package has a build for any PC in bin, which
/// replaces itself with the best build in ../libexec/ncc-node that this processor can run.
/// </summary>
internal static unsafe partial class FasterBuild
{
    // What the x86-64 psABI asks of each level, as bits of CPUID's leaves 1, 7 and 0x80000001.
    private const uint FmaMovbeAvxF16C = (1 << 12) | (1 << 22) | (1 << 28) | (1 << 29);
    private const uint Bmi1Avx2Bmi2 = (1 << 3) | (1 << 5) | (1 << 8);
    private const uint Lzcnt = 1 << 5;
    private const uint Avx512FDqCdBwVl = (1 << 16) | (1 << 17) | (1 << 28) | (1 << 30) | (1u << 31);

    // glibc's numbers for those leaves, and for the registers.
    private const uint Leaf1 = 0, Leaf7 = 1, Leaf80000001 = 2;
    private const int Ebx = 1, Ecx = 2;

    /// <summary>Returns only if this build is to go on, because there is no faster one that can be run.</summary>
    public static void HandOver(string[] arguments)
    {
        if (!X86Base.X64.IsSupported || Avx2.IsSupported || RuntimeFeature.IsDynamicCodeSupported || !OperatingSystem.IsLinux()
            || Path.GetDirectoryName(Environment.ProcessPath) is not string folder)
        {
            return;
        }

        for (int level = Level(); level >= 3; level--)
        {
            Replace(Path.GetFullPath($"{folder}/../libexec/ncc-node/x86-64-v{level}/ncc-node"), arguments);
        }
    }

    private static int Level() =>
        !(Has(Leaf1, Ecx, FmaMovbeAvxF16C) && Has(Leaf7, Ebx, Bmi1Avx2Bmi2) && Has(Leaf80000001, Ecx, Lzcnt)) ? 2
        : Has(Leaf7, Ebx, Avx512FDqCdBwVl) ? 4
        : 3;

    // After CPUID's own four registers, glibc keeps the same with only the features that the kernel and the user have left on.
    private static bool Has(uint leaf, int register, uint bits) => (FeatureLeaf(leaf)[4 + register] & bits) == bits;

    private static void Replace(string path, string[] arguments)
    {
        nint[] words = new nint[arguments.Length + 2];
        for (int at = 0; at <= arguments.Length; at++)
        {
            words[at] = Marshal.StringToCoTaskMemUTF8(at == 0 ? path : arguments[at - 1]);
        }

        _ = Execute(words[0], words);
        Array.ForEach(words, Marshal.FreeCoTaskMem);
    }

    [LibraryImport("libc", EntryPoint = "__x86_get_cpuid_feature_leaf")]
    private static partial uint* FeatureLeaf(uint leaf);

    [LibraryImport("libc", EntryPoint = "execv")]
    private static partial int Execute(nint path, ReadOnlySpan<nint> words);
}
