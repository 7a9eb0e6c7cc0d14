using System.Text;
using Ncc.Embedded.Core;
using Ncc.Embedded.Mqtt;
using Ncc.Embedded.Tests.Support;

namespace Ncc.Embedded.Tests.Mqtt;

public sealed class BrokerOptionsTests
{
    [Theory]
    [InlineData("", "localhost", 1883, false)]
    [InlineData("-h a.example \n-p 1884\n-q 1\n#--port 1", "a.example", 1884, false)]
    [InlineData("--port 8883", "localhost", 8883, true)]
    [InlineData("--cafile ca.pem", "localhost", 8883, false)]
    [InlineData("--psk 00ff\n--psk-identity roof", "localhost", 8883, false)]
    [InlineData("--tls-use-os-certs", "localhost", 8883, true)]
    [InlineData("-L mqtts://a.example/topic", "a.example", 8883, true)]
    [InlineData("--url mqtt://roof:p@ss@[::1]:1999", "::1", 1999, false)]
    [InlineData("--unix /run/broker.sock", "/run/broker.sock", 0, false)]
    public void TheBrokerAndItsTlsAreThoseThatMosquittoPubWouldUse(string text, string host, int port, bool trustsSystem)
    {
        var options = new BrokerOptions("file", text);
        Assert.Equal((host, port, trustsSystem), (options.Host, options.Port, options.TrustsSystem));
    }

    [Fact]
    public void AFileFromWindowsKeepsAPasswordAsItIs()
    {
        using var folder = new ScratchFolder();
        File.WriteAllText(folder.PathOf("mosquitto_pub"), "-u roof\r\n\r\n-P open sesame #1 \r\n", Encoding.UTF8);
        var options = BrokerOptions.Find(name => name == "XDG_CONFIG_HOME" ? folder.Root : null);
        Assert.Equal(("roof", "open sesame #1 "), (options["--username"], options["--pw"]));
    }

    [Theory]
    [InlineData("secret", "not an option")]
    [InlineData("--pw=secret", "not an option")]
    [InlineData("--host", "needs a value")]
    [InlineData("--port secret", "whole number")]
    [InlineData("-L https://roof:secret@a.example", "mqtt[s]://")]
    [InlineData("--proxy roof:secret@a.example", "socks5h://")]
    public void ABadLineIsNamedByItsNumberAndNotQuoted(string line, string words)
    {
        string message = Assert.Throws<BadInputException>(() => new BrokerOptions("file", $"# broker\n{line}")).Message;
        Assert.StartsWith("file: line 2: ", message);
        Assert.Contains(words, message);
        Assert.DoesNotContain("secret", message);
    }
}
