using System.Numerics;
using MathNet.Numerics.IntegralTransforms;
using Ncc.Embedded.Core.Kernels;
using Ncc.Embedded.Core.Kernels.Fourier;

namespace Ncc.Embedded.Core.Tests.Kernels;

/// <summary>Every register width that this processor has, against MathNet's float64 transform.</summary>
public class FourierTests
{
    private readonly Random _random = new(1);

    [Fact]
    public void OneSeriesMatches()
    {
        for (int points = Fft.MinPoints; points <= 32768; points *= 2)
        {
            float[] series = Values(2 * points), real = new float[points], imaginary = new float[points];
            Complex[] expected = Transform(points, t => new(series[2 * t], series[(2 * t) + 1]));
            foreach (KernelPath path in KernelPaths.Available())
            {
                new Fft(points, path).Forward(series, real, imaginary);

                AssertClose(expected, k => new(real[k], imaginary[k]));
            }
        }
    }

    [Fact]
    public void EachLaneMatches()
    {
        foreach (KernelPath path in KernelPaths.Available())
        {
            for (int points = 4; points <= 1024; points *= 2)
            {
                var fft = new LaneFft(points, path);
                float[] rows = Values(fft.Rows.Length);
                rows.CopyTo(fft.Rows);

                fft.Forward();

                for (int lane = 0; lane < fft.Lanes; lane++)
                {
                    Complex At(Span<float> values, int row) =>
                        new(values[(2 * row * fft.Lanes) + lane], values[(((2 * row) + 1) * fft.Lanes) + lane]);
                    AssertClose(Transform(points, t => At(rows, t)), k => At(fft.Rows, fft.RowOf(k)));
                }
            }
        }
    }

    [Theory]
    [InlineData(1, 16, 4, 7)]
    [InlineData(3, 37, 8, 8)]
    [InlineData(16, 67, 16, 7)]
    [InlineData(2, 100, 32, 5)]
    [InlineData(5, 1031, 64, 31)]
    [InlineData(3, 128, 128, 1)]
    [InlineData(1, 1024, 256, 7)]
    [InlineData(4, 1024, 256, 7)]
    [InlineData(7, 3001, 512, 11)]
    [InlineData(2, 20001, 4096, 9)]
    public void WelchSpectraMatch(int antennas, int frames, int bins, int segments)
    {
        float[] dc = [.. Values(2 * antennas).Select(value => 1000 * value)], taper = Values(bins);
        float[] window = [.. Values(2 * antennas * frames).Select((value, at) => value + dc[at % dc.Length])];
        int[] starts = [.. Enumerable.Range(0, segments).Select(s => s * (frames - bins) / Math.Max(1, segments - 1))];
        Complex Sample(int m, int t) =>
            new(window[2 * ((t * antennas) + m)] - dc[2 * m], window[(2 * ((t * antennas) + m)) + 1] - dc[(2 * m) + 1]);
        Complex[][][] x = [.. Enumerable.Range(0, antennas)
            .Select(m => starts.Select(start => Transform(bins, t => taper[t] * Sample(m, start + t))).ToArray())];
        Complex[] Sum(int m, int n) => [.. Enumerable.Range(0, bins)
            .Select(k => x[m].Zip(x[n], (a, b) => a[k] * Complex.Conjugate(b[k])).Aggregate(Complex.Add))];

        foreach (KernelPath path in KernelPaths.Available())
        {
            var spectra = new WelchSpectra(antennas, frames, taper, starts, path);
            foreach (bool withCross in new[] { true, false, true })
            {
                spectra.Measure(window, dc, withCross);

                for (int m = 0; m < antennas; m++)
                {
                    AssertClose(Sum(m, m), k => segments * spectra.Power(m)[k]);
                    if (m > 0)
                    {
                        AssertClose(Sum(m - 1, m), k => new(spectra.CrossReal(m - 1)[k], spectra.CrossImaginary(m - 1)[k]));
                    }
                }
            }
        }
    }

    private static Complex[] Transform(int points, Func<int, Complex> point)
    {
        Complex[] values = [.. Enumerable.Range(0, points).Select(point)];
        Fourier.Forward(values, FourierOptions.Matlab);
        return values;
    }

    private static void AssertClose(Complex[] expected, Func<int, Complex> actual) => Assert.InRange(
        expected.Select((value, k) => (value - actual(k)).Magnitude).Max(), 0, 1e-6 * expected.Max(value => value.Magnitude));

    private float[] Values(int count) => [.. Enumerable.Range(0, count).Select(_ => (2 * _random.NextSingle()) - 1)];
}
