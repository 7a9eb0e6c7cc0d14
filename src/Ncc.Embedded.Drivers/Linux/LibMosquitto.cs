using System.Runtime.InteropServices;
using Ncc.Embedded.Core;

namespace Ncc.Embedded.Drivers.Linux;

/// <summary>Mosquitto's client library, which only the MQTT companion loads. A result of 0 is success.</summary>
internal static unsafe partial class LibMosquitto
{
    private const string Library = "libmosquitto.so.1";
    private const StringMarshalling Utf8 = StringMarshalling.Utf8;
    private const int SystemError = 14;
    private const int ErrorLevel = 0x8;
    private const int MessageExpiryInterval = 2;

    internal enum Option
    {
        ProtocolVersion = 1,
        KeyForm = 6,
        TlsEngine = 7,
        TlsEnginePassword = 8,
        TlsAlpn = 10,
        NoDelay = 11,
        UseSystemCertificates = 13,
    }

    public static void Load()
    {
        if (!NativeLibrary.TryLoad(Library, out _))
        {
            throw new BadInputException($"{Library}: not found. MQTT needs it: run `sudo apt install libmosquitto1`.");
        }

        _ = Initialise();
    }

    /// <param name="id">Null lets the broker choose.</param>
    /// <param name="answers">A handle to the <see cref="Answers"/> to fill in, which must outlive the client.</param>
    public static nint Create(string? id, GCHandle answers)
    {
        nint client = New(id, cleanStart: 1, GCHandle.ToIntPtr(answers));
        if (client == 0)
        {
            throw new IOException($"no MQTT client can be made: {Errno.Describe(Errno.Last)}.");
        }

        SetConnectCallback(client, &OnConnect);
        SetLogCallback(client, &OnLog);
        return client;
    }

    /// <summary>The words for the result of the call that this thread has just made; null for success.</summary>
    public static string? Trouble(int result) =>
        result == 0 ? null : result == SystemError ? Errno.Describe(Errno.Last) : Marshal.PtrToStringUTF8(ErrorText(result));

    /// <summary>Sends at QoS 0. The broker forgets the message after <paramref name="expirySeconds"/>, if not 0.</summary>
    public static int Publish(nint client, string topic, ReadOnlySpan<byte> payload, bool isRetained, uint expirySeconds)
    {
        nint properties = 0;
        int result = expirySeconds == 0 ? 0 : AddProperty(ref properties, MessageExpiryInterval, expirySeconds);
        result = result != 0 ? result : Publish(client, 0, topic, payload.Length, payload, 0, isRetained, properties);
        FreeProperties(ref properties);
        return result;
    }

    /// <summary>Closes the socket with no goodbye, so the broker publishes the will.</summary>
    [LibraryImport(Library, EntryPoint = "mosquitto_destroy")]
    public static partial void Destroy(nint client);

    /// <summary>Blocks while the name is looked up and the socket connects.</summary>
    [LibraryImport(Library, EntryPoint = "mosquitto_connect_bind", StringMarshalling = Utf8, SetLastError = true)]
    public static partial int Connect(nint client, string host, int port, int keepAliveSeconds, string? localAddress);

    [LibraryImport(Library, EntryPoint = "mosquitto_loop", SetLastError = true)]
    public static partial int Loop(nint client, int timeoutMs, int packets);

    [LibraryImport(Library, EntryPoint = "mosquitto_want_write")]
    [return: MarshalAs(UnmanagedType.U1)]
    public static partial bool HasBacklog(nint client);

    [LibraryImport(Library, EntryPoint = "mosquitto_will_set", StringMarshalling = Utf8)]
    public static partial int SetWill(
        nint client, string topic, int bytes, ReadOnlySpan<byte> payload, int qos, [MarshalAs(UnmanagedType.U1)] bool isRetained);

    [LibraryImport(Library, EntryPoint = "mosquitto_int_option")]
    public static partial int SetOption(nint client, Option option, int value);

    [LibraryImport(Library, EntryPoint = "mosquitto_string_option", StringMarshalling = Utf8)]
    public static partial int SetOption(nint client, Option option, string value);

    [LibraryImport(Library, EntryPoint = "mosquitto_username_pw_set", StringMarshalling = Utf8)]
    public static partial int SetLogin(nint client, string? user, string? password);

    [LibraryImport(Library, EntryPoint = "mosquitto_tls_set", StringMarshalling = Utf8)]
    public static partial int SetCertificates(
        nint client, string? authorityFile, string? authorityFolder, string? certificate, string? key, nint askPassword);

    [LibraryImport(Library, EntryPoint = "mosquitto_tls_opts_set", StringMarshalling = Utf8)]
    public static partial int SetTls(nint client, int verifiesPeer, string? version, string? ciphers);

    [LibraryImport(Library, EntryPoint = "mosquitto_tls_insecure_set")]
    public static partial int SetAnyHostName(nint client, [MarshalAs(UnmanagedType.U1)] bool isAccepted);

    [LibraryImport(Library, EntryPoint = "mosquitto_tls_psk_set", StringMarshalling = Utf8)]
    public static partial int SetSharedKey(nint client, string key, string? identity, string? ciphers);

    [LibraryImport(Library, EntryPoint = "mosquitto_socks5_set", StringMarshalling = Utf8)]
    public static partial int SetProxy(nint client, string host, int port, string? user, string? password);

    [UnmanagedCallersOnly]
    private static void OnConnect(nint client, nint handle, int reason)
    {
        Answers answers = AnswersOf(handle);
        answers.IsAccepted = reason == 0;
        answers.Error ??= reason == 0 ? null : Marshal.PtrToStringUTF8(ReasonText(reason));
    }

    [UnmanagedCallersOnly]
    private static void OnLog(nint client, nint handle, int level, nint text)
    {
        if (level == ErrorLevel)
        {
            AnswersOf(handle).Error ??= Marshal.PtrToStringUTF8(text);
        }
    }

    private static Answers AnswersOf(nint handle) => (Answers)GCHandle.FromIntPtr(handle).Target!;

    [LibraryImport(Library, EntryPoint = "mosquitto_lib_init")]
    private static partial int Initialise();

    [LibraryImport(Library, EntryPoint = "mosquitto_new", StringMarshalling = Utf8, SetLastError = true)]
    private static partial nint New(string? id, byte cleanStart, nint userData);

    [LibraryImport(Library, EntryPoint = "mosquitto_connect_callback_set")]
    private static partial void SetConnectCallback(nint client, delegate* unmanaged<nint, nint, int, void> callback);

    [LibraryImport(Library, EntryPoint = "mosquitto_log_callback_set")]
    private static partial void SetLogCallback(nint client, delegate* unmanaged<nint, nint, int, nint, void> callback);

    [LibraryImport(Library, EntryPoint = "mosquitto_publish_v5", StringMarshalling = Utf8)]
    private static partial int Publish(
        nint client, nint messageId, string topic, int bytes, ReadOnlySpan<byte> payload, int qos,
        [MarshalAs(UnmanagedType.U1)] bool isRetained, nint properties);

    [LibraryImport(Library, EntryPoint = "mosquitto_property_add_int32")]
    private static partial int AddProperty(ref nint properties, int identifier, uint value);

    [LibraryImport(Library, EntryPoint = "mosquitto_property_free_all")]
    private static partial void FreeProperties(ref nint properties);

    [LibraryImport(Library, EntryPoint = "mosquitto_strerror")]
    private static partial nint ErrorText(int result);

    [LibraryImport(Library, EntryPoint = "mosquitto_reason_string")]
    private static partial nint ReasonText(int reason);

    /// <summary>What the library's callbacks have told of one client.</summary>
    internal sealed class Answers
    {
        public bool IsAccepted { get; set; }

        /// <summary>The broker's refusal or TLS's first error, which say more than a call's result does.</summary>
        public string? Error { get; set; }
    }
}
