using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Doctor;

namespace Ncc.Embedded.Tests.Doctor;

public sealed class ChannelChecksTests
{
    [Theory]
    [InlineData("ci8", "Warn")]
    [InlineData("ci16_le", "Ok")]
    [InlineData("kraken", "Ok")]
    public void NoiseUnderHalfAStepOfAStreamsFormatAsksForMoreGain(string format, string verdict)
    {
        var level = new ChannelLevel(clipLevel: 1);
        for (int frame = 0; frame < 100; frame++)
        {
            level.Add(frame % 10 == 0 ? 1 / 128f : 0);
        }

        Assert.Equal(verdict, $"{Assert.Single(new ChannelChecks([level], converter: null, format).Run()).Verdict}");
    }
}
