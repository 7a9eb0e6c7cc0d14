using System.Numerics;
using Ncc.Embedded.Core.Backgrounds;
using Ncc.Embedded.Core.Backgrounds.Spurs;
using Ncc.Embedded.Core.Calibrating;
using Ncc.Embedded.Core.Calibrations;
using Ncc.Embedded.Core.Detection;
using Ncc.Embedded.Drivers.Simulation;

namespace Ncc.Embedded.Core.Tests.Backgrounds;

/// <summary>
/// A seeded stream of unit noise that a test adds to, and what the node's default makes of it. Time is in windows.
/// </summary>
internal sealed class Air
{
    private readonly float[] _samples;
    private int _seed;

    public Air(int antennas, int windows, int frames = 1024, int seed = 1, NoiseColour colour = NoiseColour.White)
    {
        (Antennas, Windows, Frames, _seed) = (antennas, windows, frames, 1000 * seed);
        _samples = new float[2 * antennas * windows * frames];
        var noise = new SceneSettings { Antennas = antennas, Seed = seed, OnFrames = 0, NoiseRms = Math.Sqrt(0.5) };
        new Scene(noise with { NoiseColour = colour }).Fill(_samples);
    }

    public int Antennas { get; }

    public int Windows { get; }

    public int Frames { get; }

    public Calibration? Calibration { get; set; }

    public double Probability { get; set; } = 0.01;

    public static Complex Turn(double cycles) => Complex.FromPolarCoordinates(1, Math.Tau * cycles);

    public static double Amplitude(double decibels) => Math.Pow(10, decibels / 20);

    public ReadOnlySpan<float> Window(int index) => _samples.AsSpan(2 * Antennas * Frames * index, 2 * Antennas * Frames);

    /// <summary>A unit-power emitter as long as the stream, 100 dB over its own noise.</summary>
    public Complex[] Wave(Waveform waveform, double width, double centre)
    {
        var parts = new float[2 * Windows * Frames];
        var emitter = new EmitterSettings(waveform, centre, width, 100);
        new Scene(new SceneSettings { Antennas = 1, Seed = ++_seed, NoiseRms = Math.Sqrt(0.5e-10), Emitters = [emitter] })
            .Fill(parts);
        return [.. Enumerable.Range(0, parts.Length / 2).Select(frame => new Complex(parts[2 * frame], parts[(2 * frame) + 1]))];
    }

    /// <summary>Adds an emitter to every antenna, each with a phase of its own.</summary>
    public Air Send(Waveform waveform, double width, double centre, double snrDb, int from = 0, int to = int.MaxValue)
    {
        Complex[] wave = Wave(waveform, width, centre);
        Complex[] paths = [.. Enumerable.Range(0, Antennas).Select(antenna => Amplitude(snrDb) * Turn(0.37 * (antenna + _seed)))];
        return Add((antenna, frame) => paths[antenna] * wave[frame], from, to);
    }

    public Air Tone(double cycles, double snrDb, int from = 0, int to = int.MaxValue) =>
        Send(Waveform.Carrier, 0, cycles, snrDb, from, to);

    public Air Add(Func<int, int, Complex> signal, int from = 0, int to = int.MaxValue) =>
        Change((antenna, frame, value) => value + signal(antenna, frame), from, to);

    public Air Change(Func<int, int, Complex, Complex> change, int from = 0, int to = int.MaxValue)
    {
        for (int frame = from * Frames, at = 2 * Antennas * frame; frame < Math.Min(to, Windows) * Frames; frame++)
        {
            for (int antenna = 0; antenna < Antennas; antenna++, at += 2)
            {
                Complex value = change(antenna, frame, new Complex(_samples[at], _samples[at + 1]));
                (_samples[at], _samples[at + 1]) = ((float)value.Real, (float)value.Imaginary);
            }
        }

        return this;
    }

    public Calibration Calibrate(bool loudest = false) =>
        Calibrator.Fit(new QuietSamples("quiet", Antennas, null, [_samples]), loudest).Calibration;

    public DetectorSettings Settings =>
        new() { Antennas = Antennas, WindowFrames = Frames, FalseAlarmProbability = Probability, Calibration = Calibration };

    public Outcome Hear(long forgetWindows = long.MaxValue)
    {
        var test = new BackgroundTest(Settings, new() { ForgetWindows = forgetWindows });
        Verdict[] verdicts = [.. Enumerable.Range(0, Windows).Select(index => test.Test(Window(index), mayLearn: true))];
        Assert.All(verdicts, verdict => Assert.True(double.IsFinite(verdict.Decision.Statistic)));
        Assert.All(verdicts, verdict => Assert.Equal(verdict.Decision.Detected, verdict.Reason != Reason.None));
        test.Finish();
        var warnings = new List<string>();
        while (test.TakeWarning() is string warning)
        {
            warnings.Add(warning);
        }

        return new Outcome([.. verdicts.Select(verdict => verdict.Reason)], LearnedSpur.ByFrequency(test.View.Spurs), warnings);
    }

    internal sealed record Outcome(Reason[] Reasons, LearnedSpur[] Spurs, List<string> Warnings)
    {
        public double Occupancy(Range windows) => Reasons[windows].Average(reason => reason == Reason.None ? 0.0 : 1);

        public void AssertHeard(Range windows, double least = 0.98) => Assert.InRange(Occupancy(windows), least, 1);

        /// <summary>No more alarms than twice a rate of 0.01 gives, beyond chance.</summary>
        public void AssertQuiet(Range windows)
        {
            int count = Reasons[windows].Length;
            double most = (0.02 * count) + (2 * Math.Sqrt(0.02 * count)) + 1;
            Assert.True(Occupancy(windows) * count <= most, $"Too many alarms: {string.Join(' ', Reasons[windows].Take(50))}");
        }
    }
}
