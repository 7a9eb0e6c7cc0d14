using Ncc.Embedded.Core.Backgrounds;
using Ncc.Embedded.Core.Calibrating;
using Ncc.Embedded.Core.Calibrations;
using Ncc.Embedded.Core.Channels;
using Ncc.Embedded.Core.Detection;
using Ncc.Embedded.Drivers.Simulation;

namespace Ncc.Embedded.Core.Tests.Channels;

/// <summary>Equal channels that fill the band of a simulated receiver, at a rate of 1, and what was decided in each.</summary>
internal sealed record Raster(int Antennas, int Count = 8, int Frames = 1024)
{
    public double Width => 1.0 / Count;

    public double Pfa { get; init; } = 0.01;

    public DetectorKind Kind { get; init; }

    public SceneSettings Receiver { get; init; } = new();

    public Calibration? Calibration { get; init; }

    /// <summary>Added to every channel's middle. The last channel is left out if it is not 0.</summary>
    public double Shift { get; init; }

    /// <summary>The amplitude gain of an antenna in a window.</summary>
    public Func<int, int, double> Gain { get; init; } = (_, _) => 1;

    public long ForgetWindows { get; init; } = long.MaxValue;

    public double Middle(int channel) => ((channel + 0.5) * Width) - 0.5 + Shift;

    /// <summary>An emitter that fills 70% of a channel for some windows. Its SNR is within the channel.</summary>
    public EmitterSettings In(int channel, Waveform waveform, double snrDb, int from = 0, int to = 1_000_000) =>
        new(waveform, Middle(channel), 0.7 * Width, snrDb + (10 * Math.Log10(Width)))
        {
            StartFrame = (long)from * Frames,
            OnFrames = (long)(to - from) * Frames,
        };

    public BackgroundTest CreateTest() => new(
        new DetectorSettings
        {
            Antennas = Antennas,
            WindowFrames = Frames,
            RateHz = 1,
            FalseAlarmProbability = Pfa,
            Kind = Kind,
            Calibration = Calibration,
        },
        new BackgroundOptions
        {
            Channels = [.. Enumerable.Range(0, Shift == 0 ? Count : Count - 1)
                .Select(at => new Channel($"{at}", Middle(at), true, Width))],
            HasSay = Kind == DetectorKind.Auto,
            ForgetWindows = ForgetWindows,
        });

    public Scene CreateScene(params EmitterSettings[] emitters) =>
        new(Receiver with { Antennas = Antennas, OnFrames = 0, Emitters = emitters });

    public Raster Calibrated()
    {
        var quiet = new float[2 * Antennas * 64 * 1024];
        (this with { Receiver = Receiver with { Seed = 99 } }).CreateScene().Fill(quiet);
        return this with { Calibration = Calibrator.Fit(new QuietSamples("quiet", Antennas, null, [quiet])).Calibration };
    }

    public Heard Run(int windows, params EmitterSettings[] emitters)
    {
        (BackgroundTest test, Scene scene) = (CreateTest(), CreateScene(emitters));
        var window = new float[2 * Antennas * Frames];
        var decisions = new ChannelDecision[windows][];
        for (int index = 0; index < windows; index++)
        {
            scene.Fill(window);
            float[] gains = [.. Enumerable.Range(0, Antennas).Select(antenna => (float)Gain(antenna, index))];
            for (int at = 0; at < window.Length; at++)
            {
                window[at] *= gains[at / 2 % Antennas];
            }

            Verdict verdict = test.Test(window, mayLearn: true);
            decisions[index] = test.Channels.ToArray();
            Assert.Equal(decisions[index].Any(channel => channel.Detected), verdict.Decision.Detected);
        }

        return new Heard(decisions, test);
    }
}

internal sealed record Heard(ChannelDecision[][] Windows, BackgroundTest Test)
{
    /// <summary>The share of detections in some windows, over some channels or all.</summary>
    public double Share(Range windows, params int[] channels) => Windows[windows]
        .SelectMany(window => window.Where((_, at) => channels.Length == 0 || channels.Contains(at)))
        .Average(decision => decision.Detected ? 1.0 : 0);

    public double SnrDb(Range windows, int channel) => Windows[windows].Average(window => window[channel].SnrDb);
}
