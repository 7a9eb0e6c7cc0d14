using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.IntegralTransforms;
using Ncc.Embedded.Core;
using Ncc.Embedded.Drivers.Simulation;

namespace Ncc.Embedded.Drivers.Tests.Simulation;

public class EmitterTests
{
    private const int Frames = 1 << 16;

    public static TheoryData<string, double, double> Bands()
    {
        var bands = new TheoryData<string, double, double>();
        foreach (string waveform in Enum.GetNames<Waveform>()[1..])
        {
            bands.Add(waveform, -0.21, 0.037);
            bands.Add(waveform, 0.05, 0.8);
        }

        return bands;
    }

    [Theory]
    [MemberData(nameof(Bands))]
    public void AnEmitterHasItsPowerFillsItsBandAndKeepsToIt(string waveform, double offset, double width)
    {
        Complex[] heard = Hear(Loud(Enum.Parse<Waveform>(waveform), offset, width));
        double[] spectrum = Spectrum(heard);

        Assert.Equal(1, heard.Average(value => value.MagnitudeSquared()), 0.04);
        Assert.InRange(1 - Share(spectrum, offset, width), -1e-9, 1e-7);
        Assert.InRange(Share(spectrum, offset, width / 2), 0.2, 0.85);
    }

    [Theory]
    [InlineData("Carrier")]
    [InlineData("Fm")]
    [InlineData("Fsk")]
    [InlineData("Chirp")]
    public void FrequencyModulationKeepsASteadyEnvelope(string waveform)
    {
        Complex[] heard = Hear(Loud(Enum.Parse<Waveform>(waveform), 0.1, 0.2));

        Assert.InRange(Math.Sqrt(heard.Average(value => Math.Pow(value.Magnitude - 1, 2))), 0, 0.05);
    }

    [Theory]
    [InlineData("Bpsk", 1)]
    [InlineData("Qpsk", 0)]
    [InlineData("Ofdm", 0)]
    public void OnlyBpskIsNoncircular(string waveform, double noncircularity)
    {
        Complex[] heard = Hear(Loud(Enum.Parse<Waveform>(waveform), 0, 0.5));

        Complex squares = heard.Aggregate(Complex.Zero, (sum, value) => sum + (value * value));
        Assert.Equal(noncircularity, squares.Magnitude / Frames, 0.03);
    }

    [Fact]
    public void EachEmitterKeepsItsOwnSchedule()
    {
        EmitterSettings once = Loud(Waveform.Carrier, 0.1, 0) with { StartFrame = 5, OnFrames = 10 };
        EmitterSettings often = Loud(Waveform.Fsk, -0.2, 0.3) with { StartFrame = 100, OnFrames = 70, OffFrames = 30 };
        var scene = new Scene(new SceneSettings { Emitters = [once, often] });

        bool[] expected = [.. Enumerable.Range(0, Frames).Select(at => at is >= 5 and < 15 || (at >= 100 && at % 100 < 70))];
        Assert.Equal(expected, Hear(once, often).Select(value => value.Magnitude > 0.5));
        Assert.Equal(expected, Enumerable.Range(0, Frames).Select(at => scene.IsOn(at)));
    }

    [Fact]
    public void ARampKeepsKeyClicksOutOfTheNextChannel()
    {
        EmitterSettings keyed = Loud(Waveform.Qpsk, 0, 0.05) with { OnFrames = 3000, OffFrames = 1000 };

        Assert.InRange(Share(Spectrum(Hear(keyed)), 0.06, 0.05), 1e-5, 1);
        Assert.InRange(Share(Spectrum(Hear(keyed with { RampFrames = 200 })), 0.06, 0.05), 0, 1e-7);
    }

    [Fact]
    public void EachSpurHasItsPlaceAndLevel()
    {
        double[] spectrum = Spectrum(Hear(new SceneSettings { OnFrames = 0, Spurs = [new(-0.3, 10), new(0.11, 0)] }));

        Assert.Equal(10 / 12.0, Share(spectrum, -0.3, 0.001), 0.01);
        Assert.Equal(1 / 12.0, Share(spectrum, 0.11, 0.001), 0.005);
    }

    [Fact]
    public void ASceneOfEveryWaveformAllocatesNothing()
    {
        var scene = new Scene(new SceneSettings
        {
            Emitters = [.. Enum.GetValues<Waveform>().Select(waveform => Loud(waveform, 0, 0.5))],
            Spurs = [new(0.1, 0)],
        });
        var frames = new float[8 * 2000];

        long before = GC.GetAllocatedBytesForCurrentThread();
        scene.Fill(frames);

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Fact]
    public void AnEmitterThatLeavesTheBandIsRefused()
    {
        var settings = new SceneSettings { Emitters = [Loud(Waveform.Fm, -0.45, 0.2)] };

        Assert.Contains("edge", Assert.Throws<BadInputException>(() => new Scene(settings)).Message);
    }

    [Fact]
    public void ASeedGivesTheSamplesThatItGaveInTheFirstRelease()
    {
        var frames = new float[4 * 300];
        new Scene(new SceneSettings
        {
            Antennas = 2,
            Seed = 7,
            OffFrames = 70,
            OnFrames = 50,
            Modulation = Modulation.Oqpsk,
            FramesPerSymbol = 4,
            CarrierOffsetCycles = 0.1,
            NoiseColour = NoiseColour.Sinc3,
            Crosstalk = 0.1,
            SpurDb = 3,
            GainImbalanceDb = 1,
            DcOffsetDb = 2,
        }).Fill(frames);

        Assert.Equal(
            [0.016288374f, -0.014098454f, -0.006774365f, 0.029969987f], frames[^4..], (a, b) => Math.Abs(a - b) < 1e-7);
    }

    private static EmitterSettings Loud(Waveform waveform, double offset, double width) =>
        new(waveform, offset, width, SnrDb: 100);

    // At this noise, an emitter at 100 dB has unit power.
    private static Complex[] Hear(params EmitterSettings[] emitters) =>
        Hear(new SceneSettings { NoiseRms = 1e-5 * Math.Sqrt(0.5), Emitters = emitters });

    private static Complex[] Hear(SceneSettings settings)
    {
        var frames = new float[2 * Frames];
        new Scene(settings with { Antennas = 1 }).Fill(frames);
        return [.. frames.Chunk(2).Select(frame => new Complex(frame[0], frame[1]))];
    }

    private static double[] Spectrum(Complex[] heard)
    {
        Complex[] tapered = [.. heard.Zip(Window.Hann(Frames), (value, weight) => value * weight)];
        Fourier.Forward(tapered, FourierOptions.Matlab);
        return [.. tapered.Select(value => value.MagnitudeSquared())];
    }

    private static double Share(double[] spectrum, double offset, double width) =>
        spectrum.Where((_, bin) => Math.Abs(Math.IEEERemainder(((double)bin / Frames) - offset, 1)) <= width / 2).Sum()
        / spectrum.Sum();
}
