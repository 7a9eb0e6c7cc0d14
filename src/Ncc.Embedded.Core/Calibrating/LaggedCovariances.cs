using Ncc.Embedded.Core.Calibrations;
using Ncc.Embedded.Core.Kernels;

namespace Ncc.Embedded.Core.Calibrating;

/// <summary>Sums x[t] x[t − l]ᵀ for every lag that a filter may use.</summary>
internal sealed class LaggedCovariances(double[] mean)
{
    private const int History = Calibration.MaxOrder;
    private const int BlockFrames = 256;
    private const int RowLength = History + BlockFrames;

    // Each stretch has a Tukey taper, or its sudden ends would fill a steep filter's stop band with leakage.
    private const int FadeFrames = 256;

    private readonly double[] _sums = new double[(History + 1) * mean.Length * mean.Length];
    private readonly double[] _rows = new double[mean.Length * RowLength];
    private double _weight;

    public void Add(QuietSamples samples)
    {
        foreach (ReadOnlyMemory<float> stretch in samples.Stretches)
        {
            Array.Clear(_rows);
            for (int first = 0; first < stretch.Length / mean.Length; first += BlockFrames)
            {
                LoadBlock(stretch.Span, first);
                AddBlock();
            }
        }
    }

    /// <summary>Row-major matrices for the lags 0 to <paramref name="order"/>.</summary>
    public double[] Means(int order) =>
        Array.ConvertAll(_sums[..((order + 1) * mean.Length * mean.Length)], sum => sum / _weight);

    private void LoadBlock(ReadOnlySpan<float> stretch, int first)
    {
        int frames = stretch.Length / mean.Length;
        double fadeFrames = Math.Clamp(frames / 8, 1, FadeFrames);
        _rows.AsSpan(BlockFrames).CopyTo(_rows);
        for (int frame = first; frame < first + BlockFrames; frame++)
        {
            double depth = (Math.Min(frame, frames - 1 - frame) + 0.5) / fadeFrames;
            double gain = depth >= 1 ? 1 : depth <= 0 ? 0 : (1 - double.CosPi(depth)) / 2;
            _weight += gain * gain;
            for (int channel = 0; channel < mean.Length; channel++)
            {
                _rows[(channel * RowLength) + History + frame - first] =
                    frame < frames ? gain * (stretch[(frame * mean.Length) + channel] - mean[channel]) : 0;
            }
        }
    }

    private void AddBlock()
    {
        for (int later = 0; later < mean.Length; later++)
        {
            ReadOnlySpan<double> now = _rows.AsSpan((later * RowLength) + History, BlockFrames);
            for (int earlier = 0; earlier < mean.Length; earlier++)
            {
                for (int lag = 0; lag <= History; lag++)
                {
                    _sums[(((lag * mean.Length) + later) * mean.Length) + earlier] +=
                        Sums.Dot(now, _rows.AsSpan((earlier * RowLength) + History - lag));
                }
            }
        }
    }
}
