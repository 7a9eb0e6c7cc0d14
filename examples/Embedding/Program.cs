using Ncc.Embedded.Core.Detection;
using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Drivers.Simulation;

var scene = new Scene(new SceneSettings { Antennas = 4, SnrDb = -8, OffFrames = 2048, OnFrames = 2048 });
var sensor = new Sensor(new DetectorSettings { Antennas = 4, WindowFrames = 1024, FalseAlarmProbability = 1e-6 });
float[] window = new float[2 * 4 * 1024];
for (int index = 0; index < 4; index++)
{
    scene.Fill(window); // or your own frames: I0, Q0, I1, Q1, …
    sensor.Sense(window);
    Console.WriteLine(sensor.State);
}
