using System.Numerics;
using Ncc.Embedded.Drivers.Simulation;

namespace Ncc.Embedded.Core.Tests.Backgrounds;

/// <summary>A calibration gives the level, the shape and the spurs from the first window.</summary>
public sealed class CalibratedTests
{
    [Theory]
    [InlineData(1, 1, 6)]
    [InlineData(2, 1, 15)]
    [InlineData(1, 0.02, -8)]
    [InlineData(2, 0.3, 0)]
    public void ASignalOnOneAntennaIsHeardFromTheFirstFrame(int antennas, double width, double snrDb)
    {
        var air = new Air(antennas, 100) { Calibration = new Air(antennas, 60, seed: 2).Calibrate() };
        Complex[] wave = air.Wave(Waveform.Ofdm, width, (1 - width) / 3);
        Air.Outcome heard = air.Add((antenna, frame) => antenna == 0 ? Air.Amplitude(snrDb) * wave[frame] : 0, 0, 60).Hear();
        heard.AssertHeard(..60);
        heard.AssertQuiet(60..);
    }

    [Theory]
    [InlineData(1, -8)]
    [InlineData(1, 10)]
    [InlineData(3, -8)]
    public void ItsSpursAreQuietFromTheFirstWindowAndABeaconIsNot(int antennas, double spurDb)
    {
        Air Receiver(int windows, int seed) => new Air(antennas, windows, seed: seed).Tone(0.1337, spurDb).Tone(-0.31, -14);
        var calibration = Receiver(100, 2).Calibrate();
        Air quiet = Receiver(100, 1), beacon = Receiver(40, 1).Tone(0.4, -8);
        quiet.Calibration = beacon.Calibration = calibration;
        Air.Outcome heard = quiet.Hear();
        heard.AssertQuiet(..8);
        heard.AssertQuiet(8..);
        Assert.Equal(2, heard.Spurs.Length);
        beacon.Hear().AssertHeard(..);
    }

    [Theory]
    [InlineData(1, 1024)]
    [InlineData(2, 64)]
    public void NoiseThatLooksLikeASignalIsQuietOnceCalibrated(int antennas, int frames)
    {
        Air OffCentre(int windows, int length, int seed) =>
            new Air(antennas, windows, length, seed, NoiseColour.HalfBand)
                .Change((_, frame, value) => value * Air.Turn(0.2 * frame));
        Air air = OffCentre(200, frames, 1);

        // An array's detector tells it from a signal with no calibration.
        Air.Outcome heard = air.Hear();
        Assert.InRange(heard.Occupancy(..), antennas == 1 ? 0.9 : 0, antennas == 1 ? 1 : 0.04);
        air.Calibration = OffCentre(100, 1024, 2).Calibrate();
        air.Hear().AssertQuiet(..);
    }

    [Fact]
    public void NoiseThatComesAndGoesIsQuietInBothStatesOnceItsLoudestIsCalibrated()
    {
        static Air Receiver(int seed)
        {
            var air = new Air(1, 200, seed: seed, colour: NoiseColour.Sinc3);
            Complex[] more = air.Wave(Waveform.Ofdm, 1, 0);
            return air.Add((_, frame) => frame % 14_000 < 4700 ? 1.5 * more[frame] : 0);
        }

        Air air = Receiver(1).Send(Waveform.Qpsk, 0.05, 0.2, 3, 170);
        air.Calibration = Receiver(2).Calibrate(loudest: true);
        Air.Outcome heard = air.Hear();
        heard.AssertQuiet(..170);
        heard.AssertHeard(170..);
    }

    [Fact]
    public void ALowerGainThanItsOwnDoesNotMakeTheNodeDeaf()
    {
        Air air = new Air(1, 80).Send(Waveform.Ofdm, 1, 0, 3, 50).Change((_, _, value) => value / 2);
        air.Calibration = new Air(1, 60, seed: 2).Calibrate();
        air.Hear().AssertHeard(50..);
    }
}
