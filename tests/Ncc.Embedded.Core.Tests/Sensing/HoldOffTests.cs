using Ncc.Embedded.Core.Sensing;

namespace Ncc.Embedded.Core.Tests.Sensing;

public sealed class HoldOffTests
{
    // Windows: 0 is quiet, 1 a detection, x a fault. States by their first letters.
    [Theory]
    [InlineData(1, 1, "0110x01", "iooifio")]
    [InlineData(3, 1, "011011100", "iiiiiioii")]
    [InlineData(1, 3, "10010000", "ooooooii")]
    [InlineData(3, 1, "10x1", "oifo")]
    [InlineData(1, 3, "100x000", "ooofooi")]
    [InlineData(1, 3, "0000x0000", "ooiifooii")]
    [InlineData(2, 3, "000x001000", "ooifoooooi")]
    public void TheStateFollowsTheDecisions(int onWindows, int offWindows, string windows, string states)
    {
        var holdOff = new HoldOff(onWindows, offWindows);
        Assert.Equal(
            states,
            string.Concat(windows.Select(window => (window == 'x' ? holdOff.Fault() : holdOff.Decide(window == '1')).Name()[0])));
    }
}
