using System.Globalization;
using System.Text;
using Microsoft.Extensions.Configuration;
using Ncc.Embedded.Configuration;
using Ncc.Embedded.Core;
using Ncc.Embedded.Core.Detection;
using Ncc.Embedded.Tests.Support;

namespace Ncc.Embedded.Tests.Configuration;

public sealed class SettingsTests : IDisposable
{
    private const string Plain = """{"window": 256, "pfa": 0.001, "name": "café", "converter": {"channels": [[0, 1], [4, 5]]}}""";

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void OptionsOverrideVariablesWhichOverrideTheProfile()
    {
        var settings = new Settings(
            Profile("""{"window": 64, "pfa": 0.1, "detector": "eigen"}"""),
            Variables(("WINDOW", "128"), ("PFA", "0.2")),
            Layer.OfOptions([new("window", "256")]));
        Assert.Equal(256, settings.Get(SensingKeys.Window)?.Frames);
        Assert.Equal(0.2, settings.Get(SensingKeys.Pfa));
        Assert.Equal(DetectorKind.Eigen, settings.Get(SensingKeys.Detector));
    }

    [Fact]
    public void AShorterListReplacesALongerOneAndAnEmptyValueUnsets()
    {
        var settings = new Settings(
            Profile("""{"converter": {"channels": [0, 1, 2, 3]}, "uart": {"device": "/dev/x"}, "gpio": {"idle": {"line": 4}}}"""),
            Variables(("CONVERTER:CHANNELS", "6,7"), ("UART:DEVICE", ""), ("GPIO", "")));
        Assert.Equal([6, 7], settings.Get(ConverterKeys.Channels)!);
        Assert.Null(UartKeys.Read(settings));
        Assert.True(GpioKeys.Signals(settings).IsEmpty);
    }

    [Fact]
    public void ALongListKeepsItsOrder()
    {
        int[] channels = [.. Enumerable.Range(0, 32).Reverse()];
        var settings = new Settings(Profile($$$"""{"converter": {"channels": [{{{string.Join(',', channels)}}}]}}"""));
        Assert.Equal(channels, settings.Get(ConverterKeys.Channels));
    }

    [Theory]
    [InlineData("utf-8", Plain)]
    [InlineData("utf-16", Plain)]
    [InlineData("utf-16BE", Plain)]
    [InlineData("utf-8", "// mine\r\n{\"WINDOW\": 256.0, /* x */ \"Pfa\": \"1e-3\",\r\n" +
        "\"name\": \"café\", \"Converter\": {\"channels\": [0, 1, 4, 5,],},}\r\n")]
    [InlineData("utf-8", """{"window": "256 ", "pfa": 1E-3, "name": "café", "converter.channels": "0, 1, 4, 5", "uart": null}""")]
    public void AProfileReadsTheSameHoweverItWasSaved(string encodingName, string text)
    {
        Encoding encoding = Encoding.GetEncoding(encodingName);
        var comma = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (comma.NumberFormat.NumberDecimalSeparator, comma.NumberFormat.NumberGroupSeparator) = (",", ".");
        CultureInfo.CurrentCulture = comma;
        var settings = new Settings(Layer.OfProfile(_folder.Write("p.json", [.. encoding.Preamble, .. encoding.GetBytes(text)])));
        Assert.Equal(
            (256, 0.001, "café"),
            (settings.Get(SensingKeys.Window)?.Frames, settings.Get(SensingKeys.Pfa), settings.Get(SensingKeys.Name)));
        Assert.Equal([0, 1, 4, 5], settings.Get(ConverterKeys.Channels)!);
    }

    [Theory]
    [InlineData("""{"windw": 256}""", "windw: unknown key. Did you mean window?")]
    [InlineData("""{"convertor": {"gain": 2}}""", "convertor.gain: unknown key. Did you mean converter.gain?")]
    [InlineData("""{"converter": {"spi": {"clock": 1}}}""",
        "converter.spi.clock: unknown key. Did you mean converter.spi.clockHz?")]
    [InlineData("""{"baud": 9600}""", "Did you mean uart.baud?")]
    [InlineData("""{"zebra": {}}""", "zebra: unknown key. docs/configuration.md")]
    [InlineData("""{"window": 8}""", "window: \"8\" is not allowed. Use 16 to 1048576 frames, or a time like 10ms.")]
    [InlineData("""{"window": 100.5}""", "window: \"100.5\" is not allowed")]
    [InlineData("""{"rate": "2,400"}""", "Its comma could mean 2.400 or 2400.")]
    [InlineData("""{"window": [64]}""", "window: a list is not allowed")]
    [InlineData("""{"detector": "3"}""", "Use one of auto, ncc, robust, eigen, search.")]
    [InlineData("""{"gpio": {"idle": 23}}""", "gpio.idle: this is a group of keys. Set one in it, such as gpio.idle.line.")]
    [InlineData("""{"converter": {"channels": [[0, 1], [1, 2]]}}""", "none twice")]
    [InlineData("""{"converter": {"channels": [[0, null]]}}""", "converter.channels")]
    [InlineData("""{"gpio": {"idle": {"line": 4}}, "converter": {"lines": {"drdy": 4}}}""",
        "gpio.idle.line: line 4 is already converter.lines.drdy")]
    [InlineData("""{"window": 64, "Window": 128}""", "duplicate key")]
    [InlineData("""{"carrierSpan": 64, "carrier-span": 128}""", "carrierSpan: given twice")]
    [InlineData("{\n\"window\": 64\n\"pfa\": 0.1}", "not valid JSON at line 3")]
    [InlineData("[1]", "not a profile")]
    [InlineData(" ", "empty")]
    public void ABadProfileIsRefusedWithItsNameAndTheCause(string json, string message)
    {
        string said = Assert.Throws<BadInputException>(() => new Settings(Profile(json))).Message;
        Assert.StartsWith(_folder.PathOf("p.json") + ": ", said);
        Assert.Contains(message, said);
    }

    [Fact]
    public void ABaudRateIsANumberLikeAnyOther()
    {
        Assert.Equal(9600, new Settings(Profile("""{"uart": {"baud": 9600.0}}""")).Get(UartKeys.Baud));
        Assert.Throws<BadInputException>(() => new Settings(Profile("""{"uart": {"baud": -9600}}""")));
    }

    [Fact]
    public void AMisspeltVariableIsRefusedAndAForeignOneOnlyPointedOut()
    {
        Assert.Equal(
            "NCC_UART_BAUD: unknown key. Did you mean NCC_UART__BAUD?",
            Assert.Throws<BadInputException>(() => new Settings(Variables(("UART_BAUD", "9600")))).Message);
        Assert.StartsWith(
            "NCC_TOOL_HOME: unknown key, ignored.", Assert.Single(new Settings(Variables(("TOOL_HOME", "/opt"))).Warnings));
    }

    [Fact]
    public void APathInAProfileIsRelativeToTheProfile()
    {
        Assert.Equal(
            _folder.PathOf("c.json"), new Settings(Profile("""{"calibration": "c.json"}""")).Get(SensingKeys.Calibration));
        Assert.Equal("c.json", new Settings(Variables(("CALIBRATION", "c.json"))).Get(SensingKeys.Calibration));
    }

    [Fact]
    public void AMutatedProfileGivesSettingsOrACleanRefusal()
    {
        byte[] valid = File.ReadAllBytes(Repository.PathOf("boards/pi4-2x-ads131m08.json"));
        ReadOnlySpan<byte> likely = "{}[]\":,.-e0189 \\u/*\n"u8;
        var random = new Random(5);
        int refused = 0;
        for (int trial = 0; trial < 400; trial++)
        {
            byte[] mutated = [.. valid];
            for (int change = random.Next(3); change >= 0; change--)
            {
                mutated[random.Next(mutated.Length)] = trial % 4 == 0
                    ? (byte)random.Next(256)
                    : likely[random.Next(likely.Length)];
            }

            Exception? error =
                Record.Exception(() => ConverterKeys.Read(new Settings(Layer.OfProfile(_folder.Write("p.json", mutated)))));
            refused += error is null ? 0 : 1;
            Assert.True(error is null or BadInputException, error?.ToString());
        }

        Assert.InRange(refused, 100, 399);
    }

    private static Layer Variables(params (string Name, string Value)[] variables) => new(
        Origin.Environment,
        new ConfigurationBuilder()
            .AddInMemoryCollection(variables.Select(pair => KeyValuePair.Create(pair.Name, (string?)pair.Value))).Build());

    private Layer Profile(string json) => Layer.OfProfile(_folder.Write("p.json", json));
}
