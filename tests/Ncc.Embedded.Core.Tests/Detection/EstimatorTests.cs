using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Ncc.Embedded.Core.Detection;
using Ncc.Embedded.Core.Detection.Evidence;
using Ncc.Embedded.Core.Detection.Search;
using Ncc.Embedded.Core.Kernels;
using Ncc.Embedded.Core.Thresholds;

namespace Ncc.Embedded.Core.Tests.Detection;

/// <summary>The estimators' numbers that come from an equation, or that only save time. The Lab tests the tuned ones.</summary>
public class EstimatorTests
{
    private readonly Signals _signals = new(11);

    [Fact]
    public void WhiteNoiseSeldomNeedsASecondPassOfLags() =>
        Assert.InRange(Enumerable.Range(0, 200).Count(_ => Lags(_signals.Noise(1, 256)) > 4), 0, 6);

    // |ρ|² = 0.64^l has a mean of 0.062 over lags 5 to 8, 0.010 over 9 to 12 and 0.0017 over 13 to 16, and F is about 4.5.
    [Fact]
    public void ALongWindowStopsAtLagsThatAddNothing() => Assert.Equal(16, Lags([OnePole(0.8, 65536)]));

    [Fact]
    public void ACarrierStopsTheLagsEarly() => Assert.Equal(16, Lags(_signals.Heard(1, 4096, 10, t => Signals.Turn(0.137 * t))));

    [Theory]
    [InlineData(16, 4)]
    [InlineData(256, 32)]
    public void TheLagsEndWhereTheWindowCannotEstimateThem(int frames, int lags)
    {
        var autocorrelation = new Autocorrelation(Measure(_signals.Noise(1, frames)).Scaled, ScaledWindow.ZeroFrames);
        autocorrelation.Measure(minLags: ScaledWindow.ZeroFrames);
        Assert.Equal(lags, autocorrelation.Lags);
    }

    [Fact]
    public void OnlyASumThatCouldMatterIsSearchedForAnEcho()
    {
        var settings = new DetectorSettings { Antennas = 2, WindowFrames = 1024 };
        double IndependentFrames(double snrDb)
        {
            Complex[][] white = _signals.Heard(2, 1034, snrDb, _ => _signals.Gaussian());
            (Correlations correlations, ScaledWindow scaled) =
                Measure([.. white.Select(y => y.Zip(y.Skip(10), Complex.Add).ToArray())]);
            var sum = new PairSum(NullStatistic.AugmentedPairs, settings, correlations, scaled);
            sum.Measure();
            return sum.IndependentFrames;
        }

        Assert.InRange(Enumerable.Range(0, 20).Count(_ => IndependentFrames(-100) > 950), 12, 20);
        Assert.InRange(IndependentFrames(0), 1023 / 1.7, 1023 / 1.3);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.25)]
    [InlineData(0.6)]
    [InlineData(1)]
    public void TheDoubledPhasesGainIsTheHypergeometricSeries(double x)
    {
        double sum = 0, term = 9 * Math.PI / 32;
        for (int n = 0; n < 1000; n++)
        {
            sum += term;
            term *= x * (n + 0.5) * (n + 0.5) / ((n + 3.0) * (n + 1));
        }

        Assert.Equal(sum, LineSearch.DoubledPhaseGain(x), 0.003);
    }

    [Fact]
    public void TheBeamFindsTheDominantEigenvectorOfAWeakSignal()
    {
        const int Antennas = 8, Frames = 8192;
        Complex[][] y = _signals.Heard(Antennas, Frames, -18, _ => _signals.Gaussian());
        (Correlations correlations, ScaledWindow scaled) = Measure(y);
        var beam = new Beam(correlations, scaled);
        beam.Form();

        MathNet.Numerics.LinearAlgebra.Vector<Complex> exact = Matrix<Complex>.Build
            .Dense(Antennas, Antennas, correlations.Standard).Evd(Symmetricity.Hermitian).EigenVectors.Column(Antennas - 1);
        Complex[] wanted = [.. Enumerable.Range(0, Frames).Select(t => exact.ConjugateDotProduct(
            CreateVector.Dense(Antennas, m => At(scaled, (t * Antennas) + m))))];
        Complex overlap = wanted.Select((value, t) => Complex.Conjugate(value) * At(beam.Output, t)).Aggregate(Complex.Add);
        Assert.InRange(overlap.Norm() / Frames / wanted.Sum(value => value.Norm()), 0.99, 1.001);
    }

    [Fact]
    public void ASignalWithNoSpectralShapeIsReportedAtTheNearerOffset() => Assert.All(Enumerable.Range(0, 20), _ => Assert.Equal(
        0.1,
        Signals.Decide(DetectorKind.Search, _signals.Heard(1, 256, 5, t => _signals.Bit() * Signals.Turn(0.1 * t)))
            .CarrierOffsetCycles,
        0.001));

    [Fact]
    public void ARememberedQuantileBelongsToItsOwnQuestion()
    {
        double[] Solve() =>
        [
            new LineLaw(64, 64).UpperQuantile(2, 0.01), new LineLaw(65, 64).UpperQuantile(2, 0.01),
            new LineLaw(64, 32).UpperQuantile(2, 0.01), new LineLaw(64, 64).UpperQuantile(6, 0.01),
            new LineLaw(64, 64).UpperQuantile(2, 0.02),
        ];

        Assert.Distinct(Solve());
        Assert.Equal(Solve(), Solve());
    }

    private static Complex At(ScaledWindow window, int index) => new(window.Values[2 * index], window.Values[(2 * index) + 1]);

    private static (Correlations Correlations, ScaledWindow Scaled) Measure(Complex[][] y)
    {
        float[] window = Signals.Interleave(y);
        var moments = new WindowMoments(y.Length);
        var correlations = new Correlations(y.Length, imbalanceLimit: 0);
        var scaled = new ScaledWindow(y.Length, y[0].Length, KernelPaths.Best);
        moments.Measure(window);
        Assert.True(correlations.TryMeasure(moments.Mean, moments.Covariance));
        scaled.Load(window, correlations.Maps);
        return (correlations, scaled);
    }

    private static int Lags(Complex[][] y)
    {
        var autocorrelation = new Autocorrelation(Measure(y).Scaled, ScaledWindow.ZeroFrames);
        autocorrelation.Measure();
        return autocorrelation.Lags;
    }

    private Complex[] OnePole(double pole, int frames)
    {
        Complex state = 0;
        return [.. Enumerable.Range(0, frames).Select(_ => state = (pole * state) + _signals.Gaussian())];
    }
}
