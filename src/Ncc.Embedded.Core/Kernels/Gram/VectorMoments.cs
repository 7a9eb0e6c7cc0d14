using System.Runtime.Intrinsics;

namespace Ncc.Embedded.Core.Kernels.Gram;

/// <summary>Moments from a float32 kernel: takes DC out first, and checks that the result can be trusted.</summary>
internal sealed unsafe class VectorMoments
{
    // Outside this range, squares may have overflowed or lost digits as denormals.
    private const double MinVariance = 1e-30;
    private const double MaxVariance = 1e30;

    // DC left in the samples multiplies the rounding error by 1 + DC² / variance.
    private const double MaxDcPowerOverVariance = 16;

    private readonly int _channels;
    private readonly GramTotals _totals;
    private readonly float[] _centre;
    private readonly float[] _zeros;

    public VectorMoments(int channels, GramKernel kernel)
    {
        _channels = channels;
        _totals = new GramTotals(channels, kernel);
        _centre = new float[_totals.CentreFloats];
        _zeros = new float[_totals.CentreFloats];
    }

    /// <summary>Whether float32 sums about a centre have kept their digits, given the mean and variance that they gave.</summary>
    public static bool IsTrusted(double mean, double variance) =>
        variance is >= MinVariance and <= MaxVariance && mean * mean <= MaxDcPowerOverVariance * variance;

    /// <summary>False, with undefined moments, when float32 cannot measure this window.</summary>
    public bool TryMeasure(ReadOnlySpan<float> window, double[] mean, double[] covariance)
    {
        int frames = window.Length / _channels;
        if (frames < 2)
        {
            return false;
        }

        fixed (float* samples = window, centre = _centre, zeros = _zeros)
        fixed (double* means = mean, covariances = covariance)
        {
            bool hasDc = DcEstimate.Find(samples, frames, _channels, centre);
            if (TryAround(hasDc ? centre : zeros, hasDc ? GramWork.Centred : GramWork.Sums, samples, frames, means, covariances))
            {
                return true;
            }

            // An outlier can mislead the estimate, but the mean just measured is a good one.
            for (int i = 0; i < _channels; i++)
            {
                centre[i] = (float)mean[i];
            }

            return TryAround(centre, GramWork.Centred, samples, frames, means, covariances);
        }
    }

    /// <summary>False, with undefined products, when float32 cannot measure this window.</summary>
    public bool TryMeasureAboutZero(ReadOnlySpan<float> window, double[] meanProducts)
    {
        fixed (float* samples = window, zeros = _zeros)
        fixed (double* products = meanProducts)
        {
            _totals.Sum(samples, window.Length, zeros, GramWork.Products);
            _totals.ReadProducts((double)_channels / window.Length, products);
            return DiagonalIsInRange(products);
        }
    }

    private bool TryAround(float* centre, GramWork work, float* samples, int frames, double* mean, double* covariance)
    {
        _totals.Sum(samples, frames * _channels, centre, work);
        _totals.ReadChannels(1.0 / frames, mean);
        _totals.ReadProducts(1.0 / frames, covariance);
        SubtractMeanProducts(mean, covariance);
        bool trusted = true;
        for (nint i = 0; i < _channels; i++)
        {
            trusted &= IsTrusted(mean[i], covariance[i * (_channels + 1)]);
            mean[i] += centre[i];
        }

        return trusted;
    }

    private void SubtractMeanProducts(double* mean, double* row)
    {
        for (nint i = 0, channels = _channels; i < channels; i++, row += channels)
        {
            for (nint j = 0; j < channels; j += 2)
            {
                (Vector128.Load(row + j) - (Vector128.Load(mean + j) * mean[i])).Store(row + j);
            }
        }
    }

    private bool DiagonalIsInRange(double* matrix)
    {
        for (nint i = 0, channels = _channels; i < channels; i++, matrix += channels + 1)
        {
            if (*matrix is not (>= MinVariance and <= MaxVariance))
            {
                return false;
            }
        }

        return true;
    }
}
