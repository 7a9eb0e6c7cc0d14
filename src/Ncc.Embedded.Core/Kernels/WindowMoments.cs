using Ncc.Embedded.Core.Kernels.Gram;

namespace Ncc.Embedded.Core.Kernels;

/// <summary>The mean and covariance of a window's 2M real channels, ordered I0, Q0, I1, Q1 and so on.</summary>
internal sealed class WindowMoments(int antennas, KernelPath path)
{
    private readonly double[] _mean = new double[2 * antennas];
    private readonly double[] _covariance = new double[4 * antennas * antennas];
    private readonly VectorMoments? _vector = path == KernelPath.Plain ? null : new(2 * antennas, GramKernel.For(path));

    public WindowMoments(int antennas)
        : this(antennas, KernelPaths.Best)
    {
    }

    public int Channels { get; } = 2 * antennas;

    public ReadOnlySpan<double> Mean => _mean;

    /// <summary>Row-major and symmetric: the mean over the window of (x[i] − Mean[i]) (x[j] − Mean[j]).</summary>
    public ReadOnlySpan<double> Covariance => _covariance;

    /// <summary>Whether the last window went through the plain kernel, as it does when float32 cannot hold its squares.</summary>
    public bool UsedPlainKernel { get; private set; }

    /// <summary>The variance of an antenna's I plus that of its Q.</summary>
    public double Power(int antenna) =>
        _covariance[2 * antenna * (Channels + 1)] + _covariance[((2 * antenna) + 1) * (Channels + 1)];

    /// <summary>Measures one or more interleaved frames. Finite samples give finite moments.</summary>
    public void Measure(ReadOnlySpan<float> window)
    {
        UsedPlainKernel = _vector is null || !_vector.TryMeasure(window, _mean, _covariance);
        if (UsedPlainKernel)
        {
            PlainMoments.Measure(window, _mean, _covariance);
        }
    }

    /// <summary>
    /// Like <see cref="Measure"/> with the mean taken to be zero, which is quicker: the covariance is the mean of x[i] x[j].
    /// It keeps six digits of each channel's power, DC included, so the variance under a large DC cannot be had from it.
    /// </summary>
    public void MeasureAboutZero(ReadOnlySpan<float> window)
    {
        _mean.AsSpan().Clear();
        UsedPlainKernel = _vector is null || !_vector.TryMeasureAboutZero(window, _covariance);
        if (UsedPlainKernel)
        {
            PlainMoments.MeasureAbout(_mean, window, _covariance);
        }
    }
}
