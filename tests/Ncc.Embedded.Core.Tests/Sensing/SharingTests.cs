using Ncc.Embedded.Core.Sensing;

namespace Ncc.Embedded.Core.Tests.Sensing;

public class SharingTests
{
    [Fact]
    public void NearlyAllTheTimeGoesToTheQuickerWayAsTheLoadChanges()
    {
        const int AloneTicks = 10, SpellTicks = 1_000_000;
        var sharing = new Sharing(phaseTicks: 1000);
        long now = 0;
        foreach (int sharedTicks in new[] { 5, 30, 5 })
        {
            int turns = 0;
            for (long end = now + SpellTicks; now < end; turns++)
            {
                now += sharing.PassesOn(now) ? sharedTicks : AloneTicks;
            }

            Assert.InRange((double)turns * Math.Min(sharedTicks, AloneTicks) / SpellTicks, 0.93, 1.001);
        }
    }
}
