namespace Ncc.Embedded.Core.Detection.Eigen;

/// <summary>The largest eigenvalue of a window's covariance when each antenna's I and Q have a mean variance of 1.</summary>
internal sealed class LargestEigenvalue(int antennas)
{
    private const int MaxSteps = 60;
    private const double Tolerance = 1e-9;

    private readonly int _size = 2 * antennas;
    private readonly double[] _matrix = new double[4 * antennas * antennas];
    private readonly double[] _scales = new double[2 * antennas];
    private readonly double[] _product = new double[2 * antennas];
    private readonly double[] _besideSquared = new double[2 * antennas];

    /// <summary>NaN if a moment is not finite or an antenna has no power.</summary>
    public double Of(ReadOnlySpan<double> covariance)
    {
        double squares = 0;
        for (int i = 0; i < _size; i++)
        {
            _scales[i] = Math.Sqrt(2 / (covariance[i * (_size + 1)] + covariance[(i ^ 1) * (_size + 1)]));
            for (int j = 0; j <= i; j++)
            {
                double value = _matrix[(i * _size) + j] = covariance[(i * _size) + j] * _scales[i] * _scales[j];
                squares += j < i ? 2 * value * value : (value - 1) * (value - 1);
            }
        }

        if (!double.IsFinite(squares))
        {
            return double.NaN;
        }

        for (int row = _size - 1; row > 0; row--)
        {
            Reflect(row);
        }

        return Descend(1 + Math.Sqrt(squares) + Tolerance);
    }

    // A Householder reflection on the lower triangle, which leaves one entry beside the diagonal in this row.
    private void Reflect(int row)
    {
        Span<double> axis = _matrix.AsSpan(row * _size, row), product = _product.AsSpan(0, row);
        double squared = _besideSquared[row] = Dot(axis, axis);
        if (row == 1 || squared < 1e-100)
        {
            return;
        }

        double length = Math.CopySign(Math.Sqrt(squared), axis[^1]), inverse = 1 / (squared + (axis[^1] * length));
        axis[^1] += length;
        for (int i = 0; i < axis.Length; i++)
        {
            ReadOnlySpan<double> line = _matrix.AsSpan(i * _size, i);
            double weight = axis[i], sum = _matrix[(i * _size) + i] * weight;
            for (int j = 0; j < line.Length; j++)
            {
                sum += line[j] * axis[j];
                product[j] += line[j] * weight;
            }

            product[i] = sum;
        }

        double along = Dot(axis, product) * inverse / 2;
        for (int i = 0; i < axis.Length; i++)
        {
            double weight = axis[i], change = product[i] = inverse * (product[i] - (along * weight));
            Span<double> line = _matrix.AsSpan(i * _size, i + 1);
            for (int j = 0; j < line.Length; j++)
            {
                line[j] -= (weight * product[j]) + (change * axis[j]);
            }
        }
    }

    // Laguerre's iteration on the tridiagonal matrix's pivots. Started above all roots, it converges to the largest.
    private double Descend(double value)
    {
        for (int step = 0; step < MaxSteps; step++)
        {
            double inverse = 0, slope = 0, bend = 0, first = 0, second = 0;
            for (int i = 0; i < _size; i++)
            {
                double carried = _besideSquared[i] * inverse, pivot = value - _matrix[i * (_size + 1)] - carried;
                if (pivot <= 0)
                {
                    return value;
                }

                inverse = 1 / pivot;
                bend = carried * (bend - (2 * slope * slope)) * inverse;
                slope = (1 + (carried * slope)) * inverse;
                first += slope;
                second += (slope * slope) - bend;
            }

            double fall = _size / (first + Math.Sqrt(Math.Max(0, (_size - 1) * ((_size * second) - (first * first)))));
            value -= fall;
            if (fall < Tolerance)
            {
                break;
            }
        }

        return value;
    }

    private static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        double sum = 0;
        for (int i = 0; i < left.Length; i++)
        {
            sum += left[i] * right[i];
        }

        return sum;
    }
}
