using Ncc.Embedded.Core;

namespace Ncc.Embedded.Mqtt;

/// <summary>The broker and the login, from the options file of mosquitto_pub(1), with which they can be tried.</summary>
internal sealed class BrokerOptions
{
    private const int PlainPort = 1883;
    private const int TlsPort = 8883;

    private static readonly string[] Switches = ["--insecure", "--tls-use-os-certs", "--nodelay"];

    private static readonly string[] Valued =
    [
        "--host", "--port", "--unix", "--url", "--username", "--pw", "--id", "--id-prefix", "-A", "--proxy",
        "--cafile", "--capath", "--cert", "--key", "--keyform", "--ciphers", "--psk", "--psk-identity",
        "--tls-alpn", "--tls-version", "--tls-engine", "--tls-engine-kpass-sha1",
    ];

    // The same file may serve mosquitto_pub itself. These are about its messages, and the companion makes its own.
    private static readonly string[] Ignored =
    [
        "-k", "--keepalive", "-q", "--qos", "-r", "--retain", "-t", "--topic", "-V", "--protocol-version", "-d", "--debug",
        "--quiet", "-M", "-x", "-c", "--disable-clean-session", "--will-topic", "--will-payload", "--will-qos", "--will-retain",
    ];

    private readonly Dictionary<string, string> _values = [];

    public BrokerOptions(string path, string text)
    {
        Path = path;
        string[] lines = text.Split('\n');
        for (int at = 0; at < lines.Length; at++)
        {
            // No error quotes the line, which may hold a password.
            if (Take(lines[at].TrimStart().TrimEnd('\r').Split(' ', 2)) is string trouble)
            {
                throw new BadInputException($"{path}: line {at + 1}: {trouble}");
            }
        }
    }

    public string Path { get; }

    public string Host => this["--host"] ?? "localhost";

    /// <summary>0 makes <see cref="Host"/> the path of a Unix socket.</summary>
    public int Port =>
        BrokerAddress.ParsePort(this["--port"] ?? "") ?? (NamesTrust || Has("--tls-use-os-certs") ? TlsPort : PlainPort);

    /// <summary>As in mosquitto_pub, port 8883 alone asks for TLS.</summary>
    public bool TrustsSystem => Has("--tls-use-os-certs") || (!NamesTrust && Port == TlsPort);

    public BrokerAddress? Proxy { get; private set; }

    private bool NamesTrust => Has("--cafile") || Has("--capath") || Has("--psk");

    /// <summary>The value of an option, by its long name; null if it is not given.</summary>
    public string? this[string option] => _values.GetValueOrDefault(option);

    /// <summary>Looks where mosquitto_pub does. With no file, the broker is on this machine.</summary>
    public static BrokerOptions Find(Func<string, string?> environment)
    {
        string path = $"{environment("XDG_CONFIG_HOME") ?? $"{environment("HOME")}/.config"}/mosquitto_pub";
        return new BrokerOptions(path, File.Exists(path) ? File.ReadAllText(path) : "");
    }

    public bool Has(string option) => _values.ContainsKey(option);

    private static string LongName(string option) => option switch
    {
        "-h" => "--host",
        "-p" => "--port",
        "-u" => "--username",
        "-P" => "--pw",
        "-L" => "--url",
        "-i" => "--id",
        "-I" => "--id-prefix",
        _ => option,
    };

    /// <returns>What is wrong with the line, or null.</returns>
    private string? Take(string[] words)
    {
        string option = LongName(words[0]), value = words.ElementAtOrDefault(1) ?? "";
        if (option is "" or ['#', ..] || Ignored.Contains(option))
        {
            return null;
        }

        if (!Switches.Contains(option) && !Valued.Contains(option))
        {
            return "not an option of mosquitto_pub for reaching a broker. Write one to a line, such as --host example.org.";
        }

        _values[option] = value = option == "--pw" ? value : value.Trim();
        return option switch
        {
            _ when value == "" && Valued.Contains(option) => $"{option} needs a value, after a space.",
            "--port" when BrokerAddress.ParsePort(value) is null => "--port needs a whole number up to 65535.",
            "--unix" => Take(["--host", value]) ?? Take(["--port", "0"]),
            "--url" => TakeUrl(BrokerAddress.Parse(value)),
            "--proxy" when (Proxy = BrokerAddress.Parse(value))?.Scheme != "socks5h" =>
                "--proxy needs socks5h://[user[:password]@]host[:port].",
            _ => null,
        };
    }

    private string? TakeUrl(BrokerAddress? url)
    {
        if (url is not { Scheme: "mqtt" or "mqtts" })
        {
            return "--url needs mqtt[s]://[user[:password]@]host[:port].";
        }

        bool isTls = url.Scheme == "mqtts";
        (string Option, string? Value)[] parts =
        [
            ("--host", url.Host), ("--port", $"{url.Port ?? (isTls ? TlsPort : PlainPort)}"),
            ("--username", url.User), ("--pw", url.Password), ("--tls-use-os-certs", isTls ? "" : null),
        ];
        foreach ((string option, string? value) in parts.Where(part => part.Value is not null))
        {
            _values[option] = value!;
        }

        return null;
    }
}
