using System.Numerics;
using Ncc.Embedded.Core.Detection;
using Ncc.Embedded.Drivers.Simulation;

namespace Ncc.Embedded.Core.Tests.Backgrounds;

/// <summary>Strong signals that leave no correlation between the antennas, on from the first frame.</summary>
public sealed class ArrayTests
{
    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    public void TransmittersWhoseCorrelationsCancelAreHeard(int antennas)
    {
        var air = new Air(antennas, 20);
        for (int turn = 0; turn < 4; turn++)
        {
            (Complex[] wave, double step) = (air.Wave(Waveform.Fm, 0.01, (0.21 * turn) - 0.33), turn / 4.0);
            air.Add((antenna, frame) => 10 * Air.Turn(step * antenna) * wave[frame]);
        }

        air.Hear().AssertHeard(..);
    }

    [Theory]
    [InlineData(2, false)]
    [InlineData(5, false)]
    [InlineData(2, true)]
    public void AWideSignalThatReachesEachAntennaLaterIsHeard(int antennas, bool isCalibrated)
    {
        var air = new Air(antennas, 20) { Calibration = isCalibrated ? new Air(antennas, 50, seed: 2).Calibrate() : null };
        Complex[] wave = new Air(1, 21, seed: 3).Wave(Waveform.Ofdm, 1, 0);
        Air.Outcome heard = air.Add((antenna, frame) => 2 * wave[frame + (8 * antenna)]).Hear();
        heard.AssertHeard(..);

        // A calibration knows the level, and so hears the power first.
        Assert.Contains(isCalibrated ? Reason.Band : Reason.Coherence, heard.Reasons);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(16)]
    public void ASignalOnOneAntennaIsHeardAndTheOthersAreNamed(int antennas)
    {
        var air = new Air(antennas, 40);
        Complex[] wave = air.Wave(Waveform.Fm, 0.02, 0.11);
        Air.Outcome heard = air.Add((antenna, frame) => antenna == 0 ? 10 * wave[frame] : 0).Hear();
        heard.AssertHeard(..);
        Assert.Single(heard.Warnings, warning => warning.StartsWith("Antenna 1 does not hear", StringComparison.Ordinal));
        Assert.DoesNotContain(heard.Warnings, warning => warning.StartsWith("Antenna 0", StringComparison.Ordinal));
    }

    [Fact]
    public void ReceiversOnSeparateOscillatorsHearAndAreNamed()
    {
        var air = new Air(2, 80);
        Complex[] wave = air.Wave(Waveform.Qpsk, 0.05, 0.11);
        Air.Outcome heard = air.Add((antenna, frame) => 10 * wave[frame] * Air.Turn(0.003 * antenna * frame)).Hear();
        heard.AssertHeard(..);
        Assert.Single(heard.Warnings, warning => warning.StartsWith("Antennas 0 and 1", StringComparison.Ordinal));
    }

    [Fact]
    public void AnAntennaThatIsLateIsNamed()
    {
        var air = new Air(2, 60);
        Complex[] wave = new Air(1, 61, seed: 3).Wave(Waveform.Ofdm, 0.9, 0);
        Air.Outcome heard = air.Add((antenna, frame) => 10 * wave[frame + (3 * antenna)], 10).Hear();
        Assert.Single(heard.Warnings, warning => warning.StartsWith("Antennas 0 and 1", StringComparison.Ordinal));
    }

    [Fact]
    public void AStrongSignalAcrossZeroHertzDoesNotDragTheDc() =>
        new Air(2, 100, 256).Send(Waveform.Qpsk, 0.2, 0, 50, 30, 80).Hear().AssertQuiet(80..);

    [Fact]
    public void ASoundArrayDrawsNoWarning() =>
        Assert.Empty(new Air(4, 120).Send(Waveform.Ofdm, 0.2, 0.1, 20, 10, 110).Hear().Warnings);
}
