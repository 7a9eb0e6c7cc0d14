using System.Numerics;
using Ncc.Embedded.Core.Thresholds;

namespace Ncc.Embedded.Core.Backgrounds;

/// <summary>
/// The magnitude-squared coherence of each antenna with the next, averaged over the passband. A delay between two antennas
/// undoes the correlation of a wide signal, but not its coherence in each bin.
/// </summary>
internal sealed class CoherenceTest(SegmentPlan plan, CalibratedNoise? calibration, double z)
{
    // Crosstalk, and noise that swells on all antennas at once, stay under this. A signal of 2 dB reaches it.
    private const double MinCoherence = 0.45;

    private readonly float[] _weights = new float[plan.Bins], _products = new float[plan.Bins];

    /// <summary>1 or more if some pair is more coherent than noise can be.</summary>
    public double Score(BandMeasurement window)
    {
        double score = 0;
        for (int antenna = 0; antenna + 1 < window.Antennas; antenna++)
        {
            double coherence = Measure(window, antenna);
            if (coherence > MinCoherence)
            {
                score = Math.Max(score, coherence / double.Lerp(Threshold(), 1, calibration?.Coherence(antenna) ?? 0));
            }
        }

        return score;
    }

    // With S segments, −(S − 1) ln(1 − coherence) is exponential in each bin, and the logarithm of a mean is no larger.
    private double Threshold()
    {
        double sum = Spectra.Dot(_products, _weights), squares = 0, single = plan.Variance(1);
        for (int bin = 0; bin < _products.Length; bin++)
        {
            squares += Math.Pow(_products[bin] * _weights[bin], 2);
        }

        double variance = plan.Variance(sum * sum / squares) / single;
        return Math.Max(MinCoherence, 1 - Math.Exp(-PowerRatioLaw.Quantile(z, variance) * single / (1 - single)));
    }

    private double Measure(BandMeasurement window, int antenna)
    {
        ReadOnlySpan<float> left = window.Welch.Power(antenna), right = window.Welch.Power(antenna + 1);
        ReadOnlySpan<float> real = window.Welch.CrossReal(antenna), imaginary = window.Welch.CrossImaginary(antenna);
        float leftScale = (float)(1 / window.Power(antenna)), rightScale = (float)(1 / window.Power(antenna + 1));
        float crossScale = MathF.Sqrt(leftScale) * MathF.Sqrt(rightScale) / plan.Starts.Length;
        Vector<float> sums = default, loading = new(NoiseFloor.Loading);
        int bin = 0;
        for (; bin + Vector<float>.Count <= left.Length; bin += Vector<float>.Count)
        {
            Vector<float> a = new Vector<float>(left[bin..]) * leftScale, b = new Vector<float>(right[bin..]) * rightScale;
            Vector<float> x = new Vector<float>(real[bin..]) * crossScale, y = new Vector<float>(imaginary[bin..]) * crossScale;
            Vector<float> weight = Vector<float>.One / ((a + loading) * (b + loading));
            (a * b).CopyTo(_products, bin);
            weight.CopyTo(_weights, bin);
            sums += ((x * x) + (y * y)) * weight;
        }

        float sum = Vector.Sum(sums);
        for (; bin < left.Length; bin++)
        {
            float a = left[bin] * leftScale, b = right[bin] * rightScale, x = real[bin] * crossScale, y =
                imaginary[bin] * crossScale;
            (_products[bin], _weights[bin]) = (a * b, 1 / ((a + NoiseFloor.Loading) * (b + NoiseFloor.Loading)));
            sum += ((x * x) + (y * y)) * _weights[bin];
        }

        return sum / Spectra.Dot(_products, _weights);
    }
}
