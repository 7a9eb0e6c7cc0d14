using Ncc.Embedded.Core;
using Ncc.Embedded.Drivers.Linux;

namespace Ncc.Embedded.Drivers.Soapy;

/// <summary>Finds SoapySDR, its modules and their radios, and names the package for what is missing.</summary>
internal static class SoapyInstallation
{
    /// <exception cref="BadInputException">The library is missing, or the module of <paramref name="driver"/>.</exception>
    public static SoapyLibrary Load(string? driver)
    {
        string remedy = Remedy(driver);
        SoapyLibrary library = SoapyLibrary.Load(remedy);
        string[] drivers = library.Drivers();
        string installed = drivers.Length == 0 ? "" : $", only for {string.Join(", ", drivers)}";
        return (driver is null ? drivers.Length > 0 : drivers.Contains(driver))
            ? library
            : throw new BadInputException($"soapy: SoapySDR has no module for {driver ?? "any radio"}{installed}. {remedy}");
    }

    /// <summary>A line for each of a driver's radios: its label, and the arguments that choose it.</summary>
    public static string[] Radios(string? driver) =>
    [
        .. Load(driver).Enumerate(driver is null ? "" : $"driver={driver}").Select(radio =>
            $"{radio.GetValueOrDefault("label", "a radio")}: --soapy driver={radio["driver"]}"
            + (radio.TryGetValue("serial", out string? serial) ? $",serial={serial}" : "")),
    ];

    // Without --no-install-recommends, apt adds every module, and some of those search the network.
    private static string Remedy(string? driver)
    {
        string? module = driver switch
        {
            "rtlsdr" or "hackrf" or "airspy" or "bladerf" or "uhd" or "remote" => driver,
            "lime" => "lms7",
            _ => null,
        };
        return module is null
            ? "Install your radio's module; on Debian, `apt search soapysdr0.8-module` lists them."
            : $"On Debian, run `sudo apt install --no-install-recommends soapysdr0.8-module-{module}`.";
    }
}
