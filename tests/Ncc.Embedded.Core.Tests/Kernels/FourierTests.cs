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
        float[] taper = Values(bins), series = Values(2 * antennas * frames);
        int[] starts = [.. Enumerable.Range(0, segments).Select(s => s * (frames - bins) / Math.Max(1, segments - 1))];
        Complex Sample(int m, int t) => new(series[2 * ((m * frames) + t)], series[(2 * ((m * frames) + t)) + 1]);
        Complex[][][] x = [.. Enumerable.Range(0, antennas)
            .Select(m => starts.Select(start => Transform(bins, t => taper[t] * Sample(m, start + t))).ToArray())];
        Complex[] Sum(int m, int n) => [.. Enumerable.Range(0, bins)
            .Select(k => x[m].Zip(x[n], (a, b) => a[k] * Complex.Conjugate(b[k])).Aggregate(Complex.Add))];
        Complex[] Mirror(int m) =>
            [.. Enumerable.Range(1, bins / 2).Select(k => x[m].Select(a => a[k] * a[bins - k]).Aggregate(Complex.Add))];

        foreach (KernelPath path in KernelPaths.Available())
        {
            foreach ((bool withCross, bool withMirror) in new[] { (true, false), (false, false), (false, true), (true, true) })
            {
                var spectra = new WelchSpectra(antennas, taper, path, withMirror);
                spectra.Add(series, starts, withCross);
                spectra.Clear();
                spectra.Add(series, starts, withCross);

                for (int m = 0; m < antennas; m++)
                {
                    AssertClose(Sum(m, m), k => spectra.Power(m)[k]);
                    if (withCross && m > 0)
                    {
                        AssertClose(Sum(m - 1, m), k => new(spectra.Cross(m - 1)[k], spectra.Cross(m - 1)[bins + k]));
                    }

                    if (withMirror)
                    {
                        AssertClose(Mirror(m), k => new(spectra.Mirror(m)[k + 1], spectra.Mirror(m)[bins + k + 1]));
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
