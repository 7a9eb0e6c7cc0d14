namespace Ncc.Embedded.Drivers.Encodings;

/// <summary>What NumPy, UHD and SoapySDR call the sample types.</summary>
internal static class TypeAliases
{
    /// <summary>The SigMF datatype, or the name as it was. A real type stands for pairs of it.</summary>
    public static string Resolve(string name)
    {
        string plain = name.Trim().ToLowerInvariant();
        plain = plain.Split('.') is ["np" or "numpy", string bare] ? bare : plain;
        bool isCode = plain is ['<' or '>' or '=' or '|', ..];
        string? datatype = (isCode ? plain[1..] : plain) switch
        {
            "uint8" or "u1" => "cu8",
            "int8" or "i1" or "sc8" => "ci8",
            "uint16" or "u2" => "cu16",
            "int16" or "i2" or "short" or "sc16" => "ci16",
            "uint32" or "u4" => "cu32",
            "int32" or "i4" => "ci32",
            "complex64" or "csingle" or "float32" or "f4" or "fc32" => "cf32",
            "complex128" or "cdouble" or "float64" or "f8" or "fc64" => "cf64",
            "c8" when isCode => "cf32",
            "c16" when isCode => "cf64",
            _ => null,
        };
        return datatype is null ? name : plain[0] == '>' ? datatype + "_be" : datatype;
    }

    /// <summary>Why a name that two programs use differently is refused, or null.</summary>
    public static string? Ambiguity(string name) => name.Trim().ToLowerInvariant() switch
    {
        "c8" => "is ci8 to a PortaPack and cf32_le to NumPy",
        "c16" => "is ci16_le to a PortaPack and cf64_le to NumPy",
        _ => null,
    };
}
