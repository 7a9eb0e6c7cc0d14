using Ncc.Embedded.Core.Backgrounds;
using Ncc.Embedded.Core.Channels;
using Ncc.Embedded.Core.Channels.Bank;
using Ncc.Embedded.Core.Detection;
using Ncc.Embedded.Drivers.Simulation;

namespace Ncc.Embedded.Core.Tests.Channels;

public sealed class FilterBankTests
{
    [Fact]
    public void EveryWidthThatIsAllowedHasACoreInsideItAndFramesEnoughForADetector()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 60; trial++)
        {
            int frames = random.Next(128, 5000);
            double narrowest = (ChannelWindow.LeastCycles + (trial % 3 * 20 * random.NextDouble())) / frames;
            var taper = new Taper(frames, narrowest);
            foreach (double width in new[] { narrowest, double.Lerp(narrowest, 1, Math.Pow(random.NextDouble(), 4)), 1 })
            {
                Assert.All([-1, 1, (2 * random.NextDouble()) - 1], place =>
                {
                    var bins = new ChannelBins(place * (1 - width) / 2, width, taper);
                    double half = width * taper.Bins / 2, end = Math.Min(taper.Bins, bins.Middle + half + 1);
                    Assert.InRange(bins.First, Math.Max(1, bins.Middle - half), end - bins.Count);
                    Assert.InRange(bins.Frames, Limits.MinWindowFrames, bins.Count - bins.FirstSample);
                });
            }
        }
    }

    [Fact]
    public void ANumberThatIsNotFiniteSpoilsOnlyItsOwnWindow()
    {
        var raster = new Raster(2, Frames: 1001);
        (BackgroundTest test, Scene scene) = (raster.CreateTest(), raster.CreateScene());
        var window = new float[4 * 1001];
        for (int index = 0; index < 6; index++)
        {
            scene.Fill(window);
            window[2001] = index % 3 == 0 ? float.NaN : window[2001];
            Assert.Equal(index % 3 == 0, double.IsNaN(test.Test(window, mayLearn: true).Decision.Statistic));
        }
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(3, false)]
    [InlineData(2, true)]
    public void NothingIsAllocated(int antennas, bool isCalibrated)
    {
        var raster = new Raster(antennas) { Shift = 1.0 / 16, ForgetWindows = 25, Receiver = new() { Spurs = [new(0.11, -14)] } };
        BackgroundTest test = (isCalibrated ? raster.Calibrated() : raster).CreateTest();
        Scene scene = raster.CreateScene(
            raster.In(1, Waveform.Fm, 30, from: 10), new(Waveform.Ofdm, 0, 1, 15) { StartFrame = 40_960 });
        var window = new float[2 * antennas * raster.Frames];
        for (int index = 0; index < 80; index++)
        {
            scene.Fill(window);
            long before = GC.GetAllocatedBytesForCurrentThread();
            test.Test(window, mayLearn: true);
            test.TakeWarning();

            // The JIT loads types as it first meets them.
            Assert.True(index == 0 || GC.GetAllocatedBytesForCurrentThread() == before, $"Window {index} allocated.");
        }
    }

    [Theory]
    [InlineData(1e6, 12.5e3, 16384)]
    [InlineData(1.024e6, 16e3, 8192)]
    [InlineData(8e3, 4e3, 1024)]
    [InlineData(20e6, 1e3, Limits.MaxWindowFrames)]
    public void TheWindowSuitsTheNarrowestChannel(double rateHz, double widthHz, int frames) =>
        Assert.Equal(frames, ChannelWindow.Choose([new("a", 0, true, 2 * widthHz), new("b", 0, true, widthHz)], rateHz));

    [Fact]
    public void ANamedDetectorsWarningSaysThatItIsAboutTheChannelsOwnFrames() => Assert.Contains(
        new Raster(2, Frames: 512) { Kind = DetectorKind.Robust }.CreateTest().Warnings,
        warning => warning.StartsWith("Channel 0 has a window of", StringComparison.Ordinal));
}
