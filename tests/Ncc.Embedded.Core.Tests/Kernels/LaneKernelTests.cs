using System.Numerics;
using Ncc.Embedded.Core.Kernels;
using Ncc.Embedded.Core.Kernels.Filters;

namespace Ncc.Embedded.Core.Tests.Kernels;

/// <summary>Every register width that this processor has, against plain float64 sums.</summary>
public class LaneKernelTests
{
    private static readonly int[] Lengths = [16, 17, 18, 19, 21, 23, 31, 64, 65, 1031];

    private readonly Random _random = new(1);

    public static TheoryData<int> Arrays => [1, 2, 3, 4, 5, 7, 16];

    [Theory]
    [MemberData(nameof(Arrays))]
    public void ScalingAndLagSumsMatch(int antennas) => ForEachCase((path, frames) =>
    {
        float[] window = Values(2 * antennas * frames);
        IqMap[] maps = [.. Enumerable.Range(1, antennas).Select(m => new IqMap(0.1 * m, -0.2, 1.0 / m, 1.1, 0.01 * m, 0.8))];
        Complex[][] y = [.. maps.Select((map, m) => Antenna(window, antennas, m)
            .Select(x => map.Gain * (x - new Complex(map.MeanI, map.MeanQ)))
            .Select(x => new Complex((map.II * x.Real) + (map.IQ * x.Imaginary), (map.IQ * x.Real) + (map.QQ * x.Imaginary)))
                .ToArray())];
        var scaled = new ScaledWindow(antennas, frames, path);
        var sums = new LagSums(scaled);

        scaled.Load(window, maps);

        Assert.Equal(1, scaled.Kurtosis / y.SelectMany(values => values).Average(value => Math.Pow(value.Magnitude, 4)), 1e-5);
        foreach (int first in new[] { 1, 5, 61 })
        {
            sums.Measure(first);
            for (int at = 0; at < antennas * LagSums.LagsPerPass; at++)
            {
                (int m, int step) = Math.DivRem(at, LagSums.LagsPerPass);
                Complex expected =
                    y[m].Skip(first + step).Zip(y[m], (a, b) => a * Complex.Conjugate(b)).Aggregate(Complex.Zero, Complex.Add);
                Assert.InRange((sums[m, step] - expected).Magnitude, 0, 1e-6 * frames);
            }
        }
    });

    [Theory]
    [MemberData(nameof(Arrays))]
    public void DirectionsIgnoreAnImpulse(int antennas) => ForEachCase((path, frames) =>
    {
        float[] window = Values(2 * antennas * frames);
        window[0] = 100 * frames;
        var scaled = new ScaledWindow(antennas, frames, path);
        scaled.Load(window, [.. Enumerable.Range(0, antennas).Select(m => new IqMap(m == 0 ? 100 : 0, 0, 1, 1, 0, 1))]);

        new Limiter(scaled).Apply();

        Complex[] directions = Antenna(scaled.Values.ToArray(), antennas, 0);
        Assert.All(Antenna(scaled.Values.ToArray(), 1, 0), value => Assert.InRange(value.Magnitude, 0, 1.0001));
        Assert.InRange(directions.Average(value => value.Magnitude), frames > 60 ? 0.9 : 0.1, 1);
        Assert.InRange(directions.Aggregate(Complex.Add).Magnitude / frames, 0, frames > 60 ? 0.25 : 0.95);
    });

    [Theory]
    [MemberData(nameof(Arrays))]
    public void DirectionsAreTheSameAtEveryWidth(int antennas)
    {
        float[] window = Values(2 * antennas * 23);

        float[][] results = Array.ConvertAll(KernelPaths.Available(), path =>
        {
            var scaled = new ScaledWindow(antennas, 23, path);
            window.CopyTo(scaled.Values);
            new Limiter(scaled).Apply();
            return scaled.Values.ToArray();
        });

        Assert.All(results, result => Assert.Equal(results[0], result, (a, b) => Math.Abs(a - b) < 1e-4));
    }

    [Fact]
    public void TheSpectrumAndTheShareOfALineAreThoseOfTheFourierSum() => ForEachCase((path, frames) =>
    {
        float[] window = Values(2 * frames);
        Complex[] w = [.. Antenna(window, 1, 0).Select(z => z * z / z.Magnitude)];
        double Power(double cycles) =>
            Math.Pow(w.Select((value, t) => value * Complex.FromPolarCoordinates(1, -Math.Tau * cycles * t))
                .Aggregate(Complex.Add).Magnitude, 2);
        var scaled = new ScaledWindow(1, frames, path);
        scaled.Load(window, [new IqMap(0, 0, 1, 1, 0, 1)]);
        var doubled = new DoubledPhase(scaled);

        doubled.Update(0);
        float[] power = new PowerSpectrum(frames, path).Of(doubled.Values).ToArray();

        Assert.Equal(Power(0.1234) / frames / w.Sum(value => value.Magnitude * value.Magnitude), doubled.ShareAt(0.1234), 1e-6);
        for (int bin = 0; bin < power.Length; bin += frames < 100 ? 1 : 37)
        {
            Assert.Equal(Power((double)bin / power.Length), power[bin], 1e-5 * frames);
        }
    });

    [Theory]
    [InlineData(1, 16)]
    [InlineData(2, 0)]
    [InlineData(3, 1)]
    [InlineData(5, 16)]
    [InlineData(15, 2)]
    public void TheMatrixFilterMatches(int antennas, int order) => ForEachCase((path, frames) =>
    {
        int channels = 2 * antennas;
        double[] taps = [.. Values((order + 1) * channels * channels).Select(tap => (double)tap)];
        AssertFilters(new MatrixFilter(taps, channels, path), taps, channels, frames);
        if (antennas > 1)
        {
            AssertFilters(new SpectralFilter(taps, channels, path), taps, channels, frames);
        }
    });

    [Fact]
    public void TheFirstOfTheHighestValuesIsFoundAtEveryPlace()
    {
        foreach (int length in Lengths.Concat([1, 2, 3, 7, 8, 9]))
        {
            for (int place = 0; place < length; place += length < 100 ? 1 : 17)
            {
                float[] values = Values(length);
                values[place] = values[_random.Next(place, length)] = 2;

                Assert.Equal(place, Peaks.IndexOfHighest(values));
            }
        }
    }

    [Theory]
    [MemberData(nameof(Arrays))]
    public void ACombinedFrameIsTheDotProductsWithTheWeights(int antennas) => ForEachCase((path, frames) =>
    {
        ScaledWindow input = new(antennas, frames, path), output = new(1, frames, path);
        float[] window = Values(2 * antennas * frames);
        float[][] weights = [[.. Values(2 * antennas), 0, 0], [.. Values(2 * antennas), 0, 0]];
        window.CopyTo(input.Values);

        Combiner.Apply(input, weights[0], weights[1], output);

        IEnumerable<float> expected =
            window.Chunk(2 * antennas).SelectMany(frame => weights.Select(set => frame.Zip(set, (x, w) => x * w).Sum()));
        Assert.Equal(expected, output.Values.ToArray(), (a, b) => Math.Abs(a - b) < 1e-5);
    });

    private void AssertFilters(IMatrixFilter filter, double[] taps, int channels, int frames)
    {
        int order = (taps.Length / (channels * channels)) - 1;
        float[] input = Values(((order + frames) * channels) + filter.SlackFloats), output = new float[input.Length];

        filter.Apply(input, output, frames);

        for (int at = 0; at < frames * channels; at += frames < 100 ? 1 : 7)
        {
            double expected = 0;
            for (int tap = 0; tap < (order + 1) * channels; tap++)
            {
                (int lag, int from) = Math.DivRem(tap, channels);
                expected += taps[(((lag * channels) + (at % channels)) * channels) + from]
                    * input[(((at / channels) + order - lag) * channels) + from];
            }

            Assert.Equal(expected, output[at], 1e-4);
        }
    }

    private static void ForEachCase(Action<KernelPath, int> check) =>
        Array.ForEach(KernelPaths.Available(), path => Array.ForEach(Lengths, frames => check(path, frames)));

    private static Complex[] Antenna(float[] window, int antennas, int antenna) =>
        [.. window.Chunk(2 * antennas).Select(frame => new Complex(frame[2 * antenna], frame[(2 * antenna) + 1]))];

    private float[] Values(int count) => [.. Enumerable.Range(0, count).Select(_ => (2 * _random.NextSingle()) - 1)];
}
