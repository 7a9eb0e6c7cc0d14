using Ncc.Embedded.Core.Backgrounds;
using Ncc.Embedded.Core.Detection;
using Ncc.Embedded.Drivers.Simulation;

namespace Ncc.Embedded.Lab.Sizing;

/// <summary>Finds the SNR at which the node's default hears an emitter in nine windows of ten, after a quiet start.</summary>
/// <param name="Settings">The node's sizes and false-alarm probability.</param>
/// <param name="Windows">The windows to try at each SNR.</param>
/// <param name="Seed">Chooses the noise and the symbols.</param>
internal sealed record NeededSnr(DetectorSettings Settings, int Windows, int Seed)
{
    private const double WantedShare = 0.9;
    private const int QuietWindows = 100;

    // Halving the range from −32 to 16 dB this often leaves 0.4 dB.
    private const int Halvings = 7;

    /// <summary>In dB over the noise of the whole band, on each antenna.</summary>
    public double Of(Waveform waveform, double width)
    {
        (double low, double high) = (-32, 16);
        for (int step = 0; step < Halvings; step++)
        {
            double middle = (low + high) / 2;
            (low, high) = HeardShare(waveform, width, middle) < WantedShare ? (middle, high) : (low, middle);
        }

        return (low + high) / 2;
    }

    private double HeardShare(Waveform waveform, double width, double snrDb)
    {
        // Off the centre where there is room, and between two bins.
        var emitter = new EmitterSettings(waveform, Math.Min(0.1231, (1 - width) / 2), width, snrDb)
        {
            StartFrame = (long)QuietWindows * Settings.WindowFrames,
        };
        var scene = new Scene(new SceneSettings { Antennas = Settings.Antennas, Seed = Seed, Emitters = [emitter] });
        var test = new BackgroundTest(Settings);
        var window = new float[2 * Settings.Antennas * Settings.WindowFrames];
        int heard = 0;
        for (int index = -QuietWindows; index < Windows; index++)
        {
            scene.Fill(window);
            heard += test.Test(window, mayLearn: true).Decision.Detected && index >= 0 ? 1 : 0;
        }

        return (double)heard / Windows;
    }
}
