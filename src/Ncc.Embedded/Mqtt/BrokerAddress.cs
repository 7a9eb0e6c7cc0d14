using System.Globalization;

namespace Ncc.Embedded.Mqtt;

/// <summary>The parts of <c>scheme://[user[:password]@]host[:port][/topic]</c>.</summary>
internal sealed record BrokerAddress(string Scheme, string? User, string? Password, string Host, int? Port)
{
    /// <summary>Null if the text is no such address.</summary>
    public static BrokerAddress? Parse(string url)
    {
        if (url.Split("://", 2) is not [string scheme, string rest])
        {
            return null;
        }

        string authority = rest.Split('/')[0];
        int at = authority.LastIndexOf('@');
        string?[] login = at < 0 ? [null] : [.. authority[..at].Split(':', 2)];
        string host = authority[(at + 1)..];
        int colon = host.EndsWith(']') ? -1 : host.LastIndexOf(':');
        int? port = colon < 0 ? null : ParsePort(host[(colon + 1)..]);
        host = (colon < 0 ? host : host[..colon]).Trim('[', ']');
        return host == "" || (colon >= 0 && port is null)
            ? null
            : new BrokerAddress(scheme.ToLowerInvariant(), login[0], login.ElementAtOrDefault(1), host, port);
    }

    public static int? ParsePort(string text) =>
        ushort.TryParse(text, CultureInfo.InvariantCulture, out ushort port) ? port : null;
}
