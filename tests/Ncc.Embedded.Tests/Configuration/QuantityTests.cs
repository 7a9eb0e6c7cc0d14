using Ncc.Embedded.Configuration;
using Ncc.Embedded.Core;
using Ncc.Embedded.Tests.Support;

namespace Ncc.Embedded.Tests.Configuration;

public sealed class QuantityTests
{
    [Theory]
    [InlineData(2.4e6, "2.4M|2.4m|2,4M|2400k|2400 K|2.4 MHz|2.4mhz|2.4Msps|2.4MS/s|2.4 MSa/s|2.4 M Hz|2.4e6|2.4E3k|0.0024G")]
    [InlineData(2.4e6, "2_400_000|2 400 000|2,400,000|2.400.000|2'400'000|2,400,000.0|2.400.000,0|2\u202F400\u202F000 Hz|2400.k")]
    [InlineData(446_006_250, "446.00625M|446,00625 MHz|446.006 25 MHz|+446006.25k")]
    [InlineData(-125, "-0,125k|\u2212125|-.125 kHz")]
    public void FrequenciesAreReadExactly(double hertz, string spellings) =>
        Assert.All(spellings.Split('|'), text => Assert.Equal(hertz, Quantity.Hertz(text)));

    [Fact]
    public void WhatIsNoFrequencyIsRefused() => Assert.All(
        "|M|nan|Infinity|1e999|2.4x|2.4ms|2.4MM|1 2|2.4.5|2,40,0|0x10|2M4|1e|--1|2,400|433,920M".Split('|'),
        text => Assert.Null(Quantity.Hertz(text)));

    [Fact]
    public void TimesAndSharesTakeTheirUnits()
    {
        Assert.All("1500|1.5s|1,5 S|1500 ms|1500000us|1500000\u00B5s|0.025min".Split('|'),
            text => Assert.Equal(1500, Quantity.Milliseconds(text)));
        Assert.All("0.001|1e-3|0.1%|0,1 %|0,001".Split('|'), text => Assert.Equal(0.001, Quantity.Share(text)));
    }

    [Fact]
    public void AnAmbiguousSpellingIsToldItsTwoMeanings()
    {
        Assert.Contains("could mean 433.920 or 433920.", SourceKeys.Center.Complaint("433,920M"));
        Assert.Null(SensingKeys.StallTimeout.Parse("1m"));
        Assert.Contains("ms or min", SensingKeys.StallTimeout.Complaint("1m"));
    }

    [Fact]
    public void TextInACodePageIsRefusedAndALookalikeIsPointedOut()
    {
        using var folder = new ScratchFolder();
        string legacy = folder.Write("a.json", [.. "{\"name\": \"B"u8, 0xFC, .. "ro\"}"u8]);
        string decomposed = folder.Write("b.json", "{\"name\": \"Bu\u0308ro\", \"rate\": \"2\u00A0MHz\"}");

        Assert.Contains("UTF-8", Assert.Throws<BadInputException>(() => new Settings(Layer.OfProfile(legacy))).Message);
        Assert.Contains("U+0308", Assert.Single(new Settings(Layer.OfProfile(decomposed)).Warnings));
    }

    [Fact]
    public void AWindowGivenAsATimeNeedsARateThatMakesItFit()
    {
        static int At(double? rateHz) => WindowLength.Parse("10ms")!.Value.At(rateHz, why => new BadInputException(why));
        Assert.Equal(1024, At(102_400));
        Assert.Contains("--rate", Assert.Throws<BadInputException>(() => At(null)).Message);
        Assert.Contains("10 frames at this rate. Use 16 to", Assert.Throws<BadInputException>(() => At(1000)).Message);
    }
}
