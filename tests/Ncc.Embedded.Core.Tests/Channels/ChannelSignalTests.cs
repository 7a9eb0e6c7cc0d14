using Ncc.Embedded.Core.Detection;
using Ncc.Embedded.Drivers.Simulation;

namespace Ncc.Embedded.Core.Tests.Channels;

public sealed class ChannelSignalTests
{
    [Theory]
    [InlineData(1, 1024)]
    [InlineData(2, 400)]
    [InlineData(3, 1500)]
    public void AStrongSignalShowsNeitherInItsNeighboursNorInItsMirror(int antennas, int frames)
    {
        var raster = new Raster(antennas, Frames: frames) { Receiver = new() { GainImbalanceDb = 1, PhaseImbalanceDegrees = 5 } };
        EmitterSettings atEdge = raster.In(4, Waveform.Carrier, 55, from: 30);
        Heard heard = raster.Run(
            130,
            raster.In(1, Waveform.Ofdm, 50, from: 30),
            atEdge with { OffsetCycles = atEdge.OffsetCycles + (0.47 * raster.Width) });
        Assert.Equal(1, heard.Share(30.., 1, 4));
        Assert.All([0, 2, 3, 5, 6], channel => Assert.InRange(heard.Share(30.., channel), 0, 0.05));
        Assert.Equal(50, heard.SnrDb(31.., 1), 0.7);
        Assert.Equal(55, heard.SnrDb(31.., 4), 1.0);
    }

    [Fact]
    public void ARasterThatIsMostlyBusyFromTheStartShowsItsFreeChannels()
    {
        var raster = new Raster(1, 16, 2048);
        int[] busy = [.. Enumerable.Range(0, 16).Where(channel => channel % 4 != 1)];
        Heard heard = raster.Run(60, [.. busy.Select(channel => raster.In(channel, Waveform.Ofdm, 4 + channel, to: 40))]);
        Assert.Equal(1, heard.Share(..40, busy));
        Assert.InRange(heard.Share(.., 1, 5, 9, 13), 0, 0.03);
        Assert.InRange(heard.Share(41.., busy), 0, 0.03);
    }

    [Fact]
    public void AWeakTransmitterIsNotLearnedWhetherItStaysOrFadesIn()
    {
        var raster = new Raster(1);
        Heard heard = raster.Run(
            2100,
            raster.In(1, Waveform.Ofdm, -2, 100, 2000),
            raster.In(5, Waveform.Carrier, 3, 100, 3900) with { RampFrames = 1900 * 1024, OffsetCycles = 0.2 });
        Assert.InRange(heard.Share(1800..2000, 1), 0.9, 1);
        Assert.InRange(heard.Share(2001.., 1), 0, 0.04);
        Assert.Equal(1, heard.Share(1900.., 5));
    }

    [Fact]
    public void AWeakSignalThatWasLearnedAtTheStartIsHeardOnceItHasPaused()
    {
        var raster = new Raster(1);
        Heard heard = raster.Run(300, raster.In(2, Waveform.Ofdm, -1.5, to: 100) with { OffFrames = 100 * 1024 });
        Assert.InRange(heard.Share(200.., 2), 0.9, 1);
    }

    [Fact]
    public void ASignalOverTheWholeBandOccupiesEveryChannelUntilItEndsOrIsForgotten()
    {
        var raster = new Raster(1);
        EmitterSettings wide = new(Waveform.Ofdm, 0, 1, 6) { StartFrame = 30 * 1024, OnFrames = 60 * 1024 };
        Heard heard = raster.Run(120, wide);
        Assert.InRange(heard.Share(30..90, 1, 2, 3, 4, 5, 6), 0.999, 1);
        Assert.InRange(heard.Share(91..), 0, 0.03);
        Assert.InRange((raster with { ForgetWindows = 20 }).Run(90, wide).Share(55.., 1, 2, 3, 4, 5, 6), 0, 0.03);
    }

    [Fact]
    public void ChannelsBesideAWideSignalThatWasTakenForThePassbandStayIdleWhenItEnds()
    {
        Heard heard = new Raster(1).Run(100, new EmitterSettings(Waveform.Ofdm, 0, 0.55, 12) { OnFrames = 40 * 1024 });
        Assert.InRange(heard.Share(41..), 0, 0.03);
    }

    [Fact]
    public void ACalibrationGivesTheLevelFromTheFirstWindow()
    {
        Raster raster = new Raster(1).Calibrated();
        Assert.InRange(raster.Run(50, raster.In(2, Waveform.Ofdm, -0.5)).Share(.., 2), 0.95, 1);
        Assert.Equal(1, raster.Run(10, new EmitterSettings(Waveform.Ofdm, 0, 1, 6)).Share(.., 1, 2, 3, 4, 5, 6));
    }

    [Theory]
    [InlineData(DetectorKind.Auto, 4, Waveform.Ofdm, -5)]
    [InlineData(DetectorKind.Ncc, 4, Waveform.Ofdm, -4)]
    [InlineData(DetectorKind.Robust, 4, Waveform.Carrier, 0)]
    [InlineData(DetectorKind.Eigen, 2, Waveform.Carrier, 0)]
    [InlineData(DetectorKind.Ncc, 1, Waveform.Bpsk, 3)]
    [InlineData(DetectorKind.Search, 1, Waveform.Bpsk, 3)]
    internal void TheDetectorHearsASignalInTheChannelsMiddleFromTheFirstWindow(
        DetectorKind kind, int antennas, Waveform waveform, double snrDb)
    {
        // The middle lies between two bins, which a noncircular signal must not feel.
        var raster = new Raster(antennas) { Kind = kind, Shift = 0.4 / 1024 };
        Assert.InRange(raster.Run(60, raster.In(5, waveform, snrDb)).Share(.., 5), 0.9, 1);
    }

    [Fact]
    public void ANarrowSignalStandsOutInAWideChannel()
    {
        var raster = new Raster(1, 4, 4096);
        Heard heard = raster.Run(
            120, raster.In(1, Waveform.Qpsk, -12, from: 80) with { BandwidthCycles = 0.004, OffsetCycles = -0.1 });
        Assert.InRange(heard.Share(81.., 1), 0.7, 1);
    }

    [Fact]
    public void ACarrierOnTheTunedFrequencyIsToldFromDcByItsJump()
    {
        var raster = new Raster(1) { Receiver = new() { DcOffsetDb = 26 }, Shift = 1.0 / 16 };
        Heard heard = raster.Run(200, raster.In(3, Waveform.Carrier, 4, 50, 150));
        Assert.Equal(1, heard.Share(50..150, 3));
        Assert.InRange(heard.Share(..50, 3) + heard.Share(151.., 3), 0, 0.08);
        Assert.Equal(4, heard.SnrDb(50..150, 3), 1.5);
    }

    [Theory]
    [InlineData(1e-25)]
    [InlineData(1e25)]
    public void TheScaleOfTheSamplesDoesNotMatter(double scale)
    {
        var raster = new Raster(2);
        EmitterSettings weak = raster.In(3, Waveform.Fsk, -5, from: 20);
        Assert.Equal(raster.Run(40, weak).Share(..), (raster with { Gain = (_, _) => scale }).Run(40, weak).Share(..), 0.007);
    }
}
