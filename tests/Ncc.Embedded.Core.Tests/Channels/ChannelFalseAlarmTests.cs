using Ncc.Embedded.Core.Detection;
using Ncc.Embedded.Drivers.Simulation;

namespace Ncc.Embedded.Core.Tests.Channels;

public sealed class ChannelFalseAlarmTests
{
    private static readonly SceneSettings Faulty =
        new() { DcOffsetDb = 30, GainImbalanceDb = 1, PhaseImbalanceDegrees = 5, NoiseColour = NoiseColour.HalfBand };

    // Each case expects 200 or more false alarms at 0.01, and 64 at 0.001. Bands that overlap lower the rate by a fifth.
    [Theory]
    [InlineData(1, 32, 4096, DetectorKind.Auto, 0.01, 700)]
    [InlineData(1, 64, 2100, DetectorKind.Auto, 0.001, 1000)]
    [InlineData(2, 32, 3000, DetectorKind.Auto, 0.01, 700)]
    [InlineData(2, 32, 2048, DetectorKind.Ncc, 0.01, 700)]
    [InlineData(3, 32, 1500, DetectorKind.Eigen, 0.01, 700)]
    public void WhiteNoiseKeepsTheRateInEveryChannel(
        int antennas, int count, int frames, DetectorKind kind, double pfa, int windows)
    {
        Heard heard = new Raster(antennas, count, frames) { Kind = kind, Pfa = pfa }.Run(windows);
        Assert.InRange(heard.Share(..) / pfa, 0.55, 1.45);
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(2, false)]
    [InlineData(1, true)]
    public void DcImbalanceAndAFiltersRollOffLeaveEveryChannelIdle(int antennas, bool isCalibrated)
    {
        var raster = new Raster(antennas) { Receiver = Faulty, Shift = 1.0 / 16 };
        raster = isCalibrated ? raster.Calibrated() : raster;
        Heard heard = raster.Run(300, raster.In(4, Waveform.Ofdm, 3, from: 250));
        Assert.All(Enumerable.Range(0, 7), channel => Assert.InRange(heard.Share(..250, channel), 0, 0.036));
        Assert.Equal(1, heard.Share(251.., 4));
    }

    [Fact]
    public void DriftIsFollowedEvenUnderALongTransmission()
    {
        var raster = new Raster(1) { Gain = (_, window) => Math.Pow(10, window / 600.0 * 5 / 20) };
        Heard heard = raster.Run(600, raster.In(2, Waveform.Fm, 10, 50, 500));
        Assert.InRange(heard.Share(.., 0, 4, 5, 6, 7), 0.002, 0.02);
        Assert.InRange(heard.Share(501.., 2), 0, 0.04);
    }

    [Fact]
    public void AnArraysGainStepsAreNoSignalEvenInTheChannelThatHoldsDc()
    {
        var raster = new Raster(3)
        {
            Receiver = new() { DcOffsetDb = 20 },
            Shift = 1.0 / 16,
            Gain = (antenna, window) => 1 + (0.4 * ((antenna + (window / 40)) % 3)),
        };
        Heard heard = raster.Run(240);
        Assert.InRange(heard.Share(..), 0, 0.02);
        Assert.InRange(heard.Share(.., 3), 0, 0.03);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void AToneFromTheStartIsASpurOnlyIfItIsWeakerThanTheChannelsNoise(int antennas)
    {
        var raster = new Raster(antennas);
        EmitterSettings Tone(int channel, double snrDb, double place, int from = 0) =>
            raster.In(channel, Waveform.Carrier, snrDb, from) with
            {
                OffsetCycles = raster.Middle(channel) + (place * raster.Width),
            };
        Heard heard = raster.Run(
            200, Tone(0, -3, 0.113), Tone(1, -3, 0.47), Tone(3, 2, -0.2), Tone(5, 2, -0.46), Tone(6, -3, 0.3, from: 100));
        Assert.InRange(heard.Share(17.., 0, 1), 0, 0.03);
        Assert.InRange(heard.Share(.., 3, 5), 0.98, 1);
        Assert.InRange(heard.Share(100.., 6), 0.95, 1);
        Assert.Equal(2, heard.Test.View.Spurs.Length);
        Assert.Equal(raster.Middle(0) + (0.113 * raster.Width), heard.Test.View.Spurs[0].Cycles, 0.3 / raster.Frames);
        Assert.Contains("spur", heard.Test.TakeWarning());
    }

    [Theory]
    [InlineData(null, DetectorKind.Auto)]
    [InlineData(null, DetectorKind.Ncc)]
    [InlineData(-3.0, DetectorKind.Auto)]
    public void ACalibrationTakesOutCrosstalkAndItsSpursDoNotSpreadToOtherChannels(double? spurDb, DetectorKind kind)
    {
        var raster = new Raster(2, 16, 2048)
        {
            Kind = kind,
            Receiver = new() { Crosstalk = 0.3, Spurs = spurDb is double level ? [new(0.16, level)] : [] },
        };
        int[] others = [.. Enumerable.Range(0, 16).Where(channel => channel != 10)];
        Assert.InRange(raster.Run(10).Share(.., others), 0.9, 1);
        Assert.InRange(raster.Calibrated().Run(100).Share(.., others), 0, 0.02);
    }
}
