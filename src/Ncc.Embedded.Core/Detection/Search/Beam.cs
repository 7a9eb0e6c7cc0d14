using System.Numerics;
using Ncc.Embedded.Core.Detection.Evidence;
using Ncc.Embedded.Core.Kernels;

namespace Ncc.Embedded.Core.Detection.Search;

/// <summary>
/// The antennas added up along R's dominant eigenvector. The weights depend on R alone,
/// so under noise it is circular Gaussian noise.
/// </summary>
internal sealed class Beam(Correlations correlations, ScaledWindow scaled)
{
    // Each step shrinks the other eigenvectors by (λ₂ − shift) / (λ₁ − shift). At 3/4, ten steps leave 0.3% of their power.
    private const int PowerSteps = 10;

    private readonly int _antennas = correlations.Antennas;
    private readonly float[] _forReal = new float[2 * (correlations.Antennas + 1)];
    private readonly float[] _forImaginary = new float[2 * (correlations.Antennas + 1)];
    private readonly Complex[] _weights = new Complex[correlations.Antennas];
    private readonly Complex[] _product = new Complex[correlations.Antennas];

    /// <summary>One antenna with unit power.</summary>
    public ScaledWindow Output { get; } = new(1, scaled.Frames, scaled.Path);

    public void Form()
    {
        double gain = 1 / Math.Sqrt(Steer());
        for (int m = 0; m < _antennas; m++)
        {
            (float real, float imaginary) = ((float)(gain * _weights[m].Real), (float)(gain * _weights[m].Imaginary));
            (_forReal[2 * m], _forReal[(2 * m) + 1]) = (real, imaginary);
            (_forImaginary[2 * m], _forImaginary[(2 * m) + 1]) = (-imaginary, real);
        }

        Combiner.Apply(scaled, _forReal, _forImaginary, Output);
    }

    // The power method on R − shift I, from R's strongest column. Returns wᴴ R w. In a long window all eigenvalues are near 1
    // and the plain method crawls, so the shift is their mean, 1, less their standard deviation, √(Σ |r_mn|² / M).
    private double Steer()
    {
        (double all, double most, int strongest) = (0, -1, 0);
        for (int n = 0; n < _antennas; n++)
        {
            double squares = 0;
            for (int m = 0; m < _antennas; m++)
            {
                squares += m == n ? 0 : correlations.Standard(m, n).Norm();
            }

            all += squares;
            (most, strongest) = squares > most ? (squares, n) : (most, strongest);
        }

        double shift = Math.Max(0, 1 - Math.Sqrt(all / _antennas) - 1e-6);
        Array.Clear(_weights);
        _weights[strongest] = 1;
        for (int step = 0; step < PowerSteps; step++)
        {
            Multiply();
            double squares = 0;
            for (int m = 0; m < _antennas; m++)
            {
                squares += (_product[m] -= shift * _weights[m]).Norm();
            }

            double scale = 1 / Math.Sqrt(squares);
            for (int m = 0; m < _antennas; m++)
            {
                _weights[m] = _product[m] * scale;
            }
        }

        return Multiply();
    }

    private double Multiply()
    {
        double power = 0;
        for (int m = 0; m < _antennas; m++)
        {
            Complex sum = 0;
            for (int n = 0; n < _antennas; n++)
            {
                sum += correlations.Standard(m, n) * _weights[n];
            }

            _product[m] = sum;
            power += (sum * Complex.Conjugate(_weights[m])).Real;
        }

        return power;
    }
}
