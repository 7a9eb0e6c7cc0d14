using System.Runtime.InteropServices;
using Ncc.Embedded.Core;

namespace Ncc.Embedded.Drivers.Linux;

/// <summary>
/// The system's SoapySDR 0.8, loaded when a radio is asked for, and those of its C calls that need no device.
/// The declarations follow SoapySDR/Device.h, Types.h, Modules.h and Logger.h. All but <see cref="LastError"/> allocate.
/// </summary>
internal sealed unsafe class SoapyLibrary
{
    private const int WarningLevel = 4;

    // Releases, builds from the main branch, and macOS. Before 0.8, setupStream had other parameters.
    private static readonly string[] Names =
        ["libSoapySDR.so.0.8", "libSoapySDR.so.0.8-3", "libSoapySDR.so.0.8-2", "libSoapySDR.0.8.dylib"];

    private readonly nint _handle;
    private readonly delegate* unmanaged<byte*> _lastError;

    private SoapyLibrary(nint handle)
    {
        _handle = handle;
        _lastError = (delegate* unmanaged<byte*>)Export("SoapySDRDevice_lastError");
        if (Environment.GetEnvironmentVariable("SOAPY_SDR_LOG_LEVEL") is null)
        {
            ((delegate* unmanaged<int, void>)Export("SoapySDR_setLogLevel"))(WarningLevel);
        }
    }

    /// <summary>Why this thread's last call on a device failed. Empty if it did not.</summary>
    public ReadOnlySpan<byte> LastError => MemoryMarshal.CreateReadOnlySpanFromNullTerminated(_lastError());

    /// <exception cref="BadInputException">It is not installed.</exception>
    public static SoapyLibrary Load(string remedy)
    {
        foreach (string name in Names)
        {
            if (NativeLibrary.TryLoad(name, out nint handle))
            {
                return new SoapyLibrary(handle);
            }
        }

        throw new BadInputException($"soapy: the SoapySDR library, {Names[0]}, is not installed. {remedy}");
    }

    public nint Export(string name) => NativeLibrary.GetExport(_handle, name);

    /// <summary>Loads the modules, and lists the drivers that they have registered.</summary>
    public string[] Drivers()
    {
        ((delegate* unmanaged<void>)Export("SoapySDR_loadModules"))();
        nuint count;
        var drivers = new List<string>();
        foreach (string path in TakeStrings(((delegate* unmanaged<nuint*, nint*>)Export("SoapySDR_listModules"))(&count), count))
        {
            fixed (byte* module = Libc.PathBytes(path))
            {
                // Each driver's name is a key, and its value is empty unless it failed to register.
                Kwargs result = ((delegate* unmanaged<byte*, Kwargs>)Export("SoapySDR_getLoaderResult"))(module);
                drivers.AddRange(result.Read().Where(driver => driver.Value == "").Select(driver => driver.Key));
                ((delegate* unmanaged<Kwargs*, void>)Export("SoapySDRKwargs_clear"))(&result);
            }
        }

        return [.. drivers];
    }

    /// <summary>The radios that match arguments such as <c>driver=rtlsdr</c>, each with its own arguments.</summary>
    public Dictionary<string, string>[] Enumerate(string arguments)
    {
        fixed (byte* text = Libc.PathBytes(arguments))
        {
            nuint count;
            Kwargs* list = ((delegate* unmanaged<byte*, nuint*, Kwargs*>)Export("SoapySDRDevice_enumerateStrArgs"))(text, &count);
            Dictionary<string, string>[] radios = [.. new Span<Kwargs>(list, (int)count).ToArray().Select(radio => radio.Read())];
            ((delegate* unmanaged<Kwargs*, nuint, void>)Export("SoapySDRKwargsList_clear"))(list, count);
            return radios;
        }
    }

    /// <summary>Copies a string that the library has allocated, and frees it.</summary>
    public string TakeString(nint text)
    {
        string copy = Marshal.PtrToStringUTF8(text) ?? "";
        ((delegate* unmanaged<nint, void>)Export("SoapySDR_free"))(text);
        return copy;
    }

    public string[] TakeStrings(nint* list, nuint count)
    {
        string[] copies = [.. new Span<nint>(list, (int)count).ToArray().Select(TakeString)];
        ((delegate* unmanaged<nint*, void>)Export("SoapySDR_free"))(list);
        return copies;
    }

    [StructLayout(LayoutKind.Sequential)]
    internal struct Kwargs
    {
        public nuint Size;
        public nint Keys;
        public nint Values;

        public readonly Dictionary<string, string> Read()
        {
            var pairs = new Dictionary<string, string>();
            for (nuint at = 0; at < Size; at++)
            {
                pairs[Marshal.PtrToStringUTF8(((nint*)Keys)[at])!] = Marshal.PtrToStringUTF8(((nint*)Values)[at])!;
            }

            return pairs;
        }
    }
}
