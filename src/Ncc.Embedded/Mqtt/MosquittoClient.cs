using System.Runtime.InteropServices;
using System.Text;
using Ncc.Embedded.Core;
using Ncc.Embedded.Core.Sensing;
using static Ncc.Embedded.Drivers.Linux.LibMosquitto;

namespace Ncc.Embedded.Mqtt;

/// <summary>One connection to the broker, from the attempt to its loss. No call waits.</summary>
internal sealed class MosquittoClient : IDisposable
{
    private const int KeepAliveSeconds = 5;
    private const int ProxyPort = 1080;

    private static int _made;

    private readonly Answers _answers = new();
    private readonly nint _client;
    private readonly Thread _connecting;
    private GCHandle _answersHandle;
    private string? _trouble;

    /// <param name="options">The broker and the login.</param>
    /// <param name="willTopic">Where the broker leaves <c>fault</c> when the connection ends, however it does.</param>
    public MosquittoClient(BrokerOptions options, string? willTopic)
    {
        // A broker allows each id once, and the companion makes several connections.
        string? prefix = options["--id-prefix"] ?? options["--id"];
        _answersHandle = GCHandle.Alloc(_answers);
        _client = Create(prefix is null ? null : $"{prefix}{Environment.ProcessId}-{++_made}", _answersHandle);
        Configure(options);
        byte[] fault = Encoding.UTF8.GetBytes(ChannelState.Fault.Name());
        if (willTopic is not null && SetWill(_client, willTopic, fault.Length, fault, qos: 1, isRetained: true) != 0)
        {
            throw new BadInputException($"{willTopic}: no broker takes this topic. Change mqtt.topic.");
        }

        _connecting = new Thread(Open) { IsBackground = true };
        _connecting.Start();

        void Open() => _trouble = Trouble(Connect(_client, options.Host, options.Port, KeepAliveSeconds, options["-A"]));
    }

    /// <summary>The socket is still being opened, and until then the client belongs to another thread.</summary>
    public bool IsOpening => _connecting.IsAlive;

    public bool IsUp => !IsOpening && _trouble is null && _answers.IsAccepted;

    /// <returns>Why the connection has failed, or null.</returns>
    public string? Serve()
    {
        if (IsOpening)
        {
            return null;
        }

        _trouble ??= Trouble(Loop(_client, timeoutMs: 0, packets: 1));
        return _trouble is null ? null : _answers.Error ?? _trouble;
    }

    public bool TryPublish(string topic, string message, Retention retention)
    {
        uint expirySeconds = retention == Retention.Brief ? StateTopic.LifeSeconds : 0u;
        return IsUp && !HasBacklog(_client)
            && Publish(_client, topic, Encoding.UTF8.GetBytes(message), retention != Retention.None, expirySeconds) == 0;
    }

    /// <summary>A client that is still opening is left for the process's exit.</summary>
    public void Dispose()
    {
        if (!IsOpening && _answersHandle.IsAllocated)
        {
            Destroy(_client);
            _answersHandle.Free();
        }
    }

    private void Configure(BrokerOptions options)
    {
        _ = SetOption(_client, Option.ProtocolVersion, 5);
        _ = SetOption(_client, Option.NoDelay, options.Has("--nodelay") ? 1 : 0);
        _ = SetOption(_client, Option.UseSystemCertificates, options.TrustsSystem ? 1 : 0);
        _ = SetAnyHostName(_client, options.Has("--insecure"));
        Apply(["--username", "--pw"], () => SetLogin(_client, options["--username"], options["--pw"]));
        ApplyText("--tls-alpn", Option.TlsAlpn);
        ApplyText("--keyform", Option.KeyForm);
        ApplyText("--tls-engine", Option.TlsEngine);
        ApplyText("--tls-engine-kpass-sha1", Option.TlsEnginePassword);
        Apply(["--cafile", "--capath", "--cert", "--key"], () =>
            SetCertificates(_client, options["--cafile"], options["--capath"], options["--cert"], options["--key"], 0));
        Apply(["--psk"], () => SetSharedKey(_client, options["--psk"]!, options["--psk-identity"], null));
        Apply(["--tls-version", "--ciphers"], () => SetTls(_client, 1, options["--tls-version"], options["--ciphers"]));
        BrokerAddress? via = options.Proxy;
        Apply(["--proxy"], () => SetProxy(_client, via!.Host, via.Port ?? ProxyPort, Decode(via.User), Decode(via.Password)));

        void ApplyText(string name, Option option) => Apply([name], () => SetOption(_client, option, options[name]!));

        void Apply(string[] names, Func<int> set)
        {
            if (names.Any(options.Has) && set() != 0)
            {
                throw new BadInputException(
                    $"{options.Path}: {string.Join(", ", names.Where(options.Has))}: not accepted. A file must be readable "
                    + "by this user, --cert needs --key and --cafile or --capath, and --psk needs --psk-identity.");
            }
        }

        static string? Decode(string? text) => text is null ? null : Uri.UnescapeDataString(text);
    }
}
