using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Drivers.Simulation;

namespace Ncc.Embedded.Core.Tests.Backgrounds;

public sealed class SensorTests
{
    [Fact]
    public void ItHearsPowerHoldsOffAndFaults()
    {
        Air air = new Air(1, 12) { Probability = 1e-6 }.Send(Waveform.Ofdm, 1, 0, 20, 4, 6).Change((_, _, _) => 0, 9, 10);
        var sensor = new Sensor(air.Settings, offWindows: 2);
        Assert.Equal(("fault", "starting", false), (sensor.State, sensor.Cause, sensor.IsIdle));
        string states = "";
        for (int index = 0; index < air.Windows; index++)
        {
            Assert.Equal(index is 4 or 5, sensor.Sense(air.Window(index)).Detected);
            Assert.Equal(index is 4 or 5 or 9, sensor.Cause is not null);
            Assert.Equal(sensor.State == "idle", sensor.IsIdle);
            states += sensor.State[0];
        }

        Assert.Equal("oiiioooiifoi", states);
        sensor.Interrupt();
        Assert.Equal(("fault", "lost-samples"), (sensor.State, sensor.Cause));
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(3, false)]
    [InlineData(2, true)]
    public void ItAllocatesNothingWhateverItLearns(int antennas, bool isCalibrated)
    {
        Air air = new Air(antennas, 400, 256).Tone(0.2, -8).Send(Waveform.Ofdm, 0.9, 0, 30, 0, 40).Tone(0, 10, 200, 220)
            .Send(Waveform.Fm, 0.1, 0.3, 20, 300, 380);
        air.Calibration = isCalibrated ? new Air(antennas, 40, seed: 2).Tone(0.2, -8).Calibrate() : null;
        long Allocated(Sensor sensor)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            for (int index = 0; index < air.Windows; index++)
            {
                sensor.Sense(air.Window(index));
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.Equal(0, Allocated(new Sensor(air.Settings)));
    }
}
