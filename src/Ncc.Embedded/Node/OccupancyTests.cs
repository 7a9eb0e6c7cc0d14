using Ncc.Embedded.Configuration;
using Ncc.Embedded.Core.Backgrounds;
using Ncc.Embedded.Core.Detection;

namespace Ncc.Embedded.Node;

/// <summary>Makes the test that the settings ask for.</summary>
internal static class OccupancyTests
{
    /// <returns>The test, and the band as its background sees it, if it has one or <paramref name="wantsBand"/> is set.</returns>
    public static (IOccupancyTest Test, IBandView? Band) Create(Settings settings, DetectorSettings wanted, bool wantsBand)
    {
        if (BackgroundKeys.IsOn(settings))
        {
            var remembering = new BackgroundTest(wanted, BackgroundKeys.ForgetWindows(settings, wanted));
            return (remembering, remembering.View);
        }

        IOccupancyTest test = new MemorylessTest(Detector.Create(wanted));
        return wantsBand && new BandWatcher(test, wanted) is var watcher ? (watcher, watcher.View) : (test, null);
    }
}
