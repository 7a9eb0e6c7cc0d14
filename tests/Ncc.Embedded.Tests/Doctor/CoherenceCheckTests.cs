using System.Numerics;
using MathNet.Numerics.Distributions;
using Ncc.Embedded.Doctor;

namespace Ncc.Embedded.Tests.Doctor;

public sealed class CoherenceCheckTests
{
    [Theory]
    [InlineData(0.6, 0, 0, "Ok", "steady at 5")]
    [InlineData(0.6, 0.9, 0, "Fail", "phase does not hold")]
    [InlineData(0.6, 0, 3, "Fail", "3 frames out of step")]
    [InlineData(0, 0, 0, "Skip", "nothing in common")]
    public void ItTellsASteadyPairFromOneThatTurnsOrLags(double level, double turn, int lag, string verdict, string words)
    {
        var normal = new Normal(new Random(5));
        Complex Noise() => new(normal.Sample(), normal.Sample());
        float[][] stretches =
        [
            .. Enumerable.Range(0, 32).Select(stretch =>
            {
                Complex[] signal = [.. Enumerable.Range(0, CoherenceCheck.StretchFrames + lag).Select(_ => level * Noise())];
                Complex path = Complex.FromPolarCoordinates(1, 0.96 + (turn * stretch));
                // Both receivers have a DC far above the signal.
                return Enumerable.Range(0, CoherenceCheck.StretchFrames)
                    .SelectMany(at => new[] { signal[at] + Noise() + 5, (path * signal[at + lag]) + Noise() + 5 })
                    .SelectMany(value => new[] { (float)value.Real, (float)value.Imaginary }).ToArray();
            }),
        ];

        Finding finding = Assert.Single(CoherenceCheck.Run(stretches, antennas: 2));
        Assert.Equal(verdict, $"{finding.Verdict}");
        Assert.Contains(words, finding.Text);
    }
}
