using Ncc.Embedded.Benchmarks;
using Ncc.Embedded.Configuration;
using Ncc.Embedded.Core.Backgrounds;
using Ncc.Embedded.Core.Channels;
using Ncc.Embedded.Core.Detection;
using Ncc.Embedded.Core.Sensing;

namespace Ncc.Embedded.Node;

/// <summary>Makes the test that the settings ask for.</summary>
internal static class OccupancyTests
{
    /// <summary>The test of the named channels; null if there are none.</summary>
    public static ChannelTest? OfChannels(Settings settings, DetectorSettings wanted, SourceInfo source) =>
        ChannelKeys.Read(settings) is [_, ..] channels
            ? new ChannelTest(
                channels,
                source.CenterHz,
                wanted with { HasBackground = BackgroundKeys.IsOn(settings) },
                BackgroundKeys.ForgetWindows(settings, wanted))
            : null;

    /// <returns>The test, and the band as its background sees it, if it has one or <paramref name="wantsBand"/> is set.</returns>
    public static (IOccupancyTest Test, IBandView? Band) Create(
        Settings settings, DetectorSettings wanted, bool wantsBand, ChannelTest? channels = null)
    {
        if (channels is null && BackgroundKeys.IsOn(settings))
        {
            var remembering = new BackgroundTest(wanted, BackgroundKeys.ForgetWindows(settings, wanted));
            return (remembering, remembering.View);
        }

        IOccupancyTest test = (IOccupancyTest?)channels ?? new MemorylessTest(Detector.Create(wanted));
        return wantsBand && new BandWatcher(test, wanted) is var watcher ? (watcher, watcher.View) : (test, null);
    }

    /// <summary>The same test, to be timed.</summary>
    public static Subject SubjectOf(Settings settings, DetectorSettings wanted, SourceInfo source, bool wantsBand) =>
        new(wanted, sizes => Create(settings, sizes, wantsBand, OfChannels(settings, sizes, source)).Test)
        {
            HasBackground = BackgroundKeys.IsOn(settings),
            Channels = ChannelKeys.Read(settings).Count,
        };
}
