using Ncc.Embedded.Core.Kernels.Gram;
using Ncc.Embedded.Core.Kernels.Lanes;

namespace Ncc.Embedded.Core.Kernels;

/// <summary>Each channel's mean and each antenna's power, in a fraction of the time that all the moments take.</summary>
internal sealed unsafe class AntennaLevels
{
    // Each place in the period makes its own pass, so a block has to fit in the L1 cache. Its sums then join float64 ones.
    private const int BlockFloats = 4096;

    private readonly KernelPath _path;
    private readonly int _channels, _period;
    private readonly AlignedArray<float> _centres, _blockSums;
    private readonly double[] _mean, _variances;
    private readonly WindowMoments _moments;

    public AntennaLevels(int antennas, KernelPath path)
    {
        (_path, _channels, _period) = (path, 2 * antennas, path.Period(2 * antennas));
        (_centres, _blockSums) = (new AlignedArray<float>(_period), new AlignedArray<float>(2 * _period));
        (_mean, _variances) = (new double[_channels], new double[_channels]);
        _moments = new WindowMoments(antennas, path);
    }

    public ReadOnlySpan<double> Mean => _mean;

    /// <summary>About the mean.</summary>
    public double Power(int antenna) => _variances[2 * antenna] + _variances[(2 * antenna) + 1];

    /// <summary>Measures two or more interleaved frames. What float32 cannot hold goes to <see cref="WindowMoments"/>.</summary>
    public void Measure(ReadOnlySpan<float> window)
    {
        if (!TryMeasure(window))
        {
            _moments.Measure(window);
            _moments.Mean.CopyTo(_mean);
            for (int channel = 0; channel < _channels; channel++)
            {
                _variances[channel] = _moments.Covariance[channel * (_channels + 1)];
            }
        }
    }

    private bool TryMeasure(ReadOnlySpan<float> window)
    {
        int frames = window.Length / _channels, whole = window.Length - (window.Length % (2 * _period));
        Span<float> centres = _centres.Span;
        Array.Clear(_mean);
        Array.Clear(_variances);
        fixed (float* samples = window)
        {
            DcEstimate.Find(samples, frames, _channels, _centres.Start);
            for (int at = _channels; at < centres.Length; at++)
            {
                centres[at] = centres[at - _channels];
            }

            _path.Run(new Loop(this, samples, whole));
        }

        bool isTrusted = true;
        for (int channel = 0; channel < _channels; channel++)
        {
            (double sum, double squares) = (_mean[channel], _variances[channel]);
            for (int at = whole + channel; at < window.Length; at += _channels)
            {
                double value = window[at] - centres[channel];
                (sum, squares) = (sum + value, squares + (value * value));
            }

            double mean = sum / frames, variance = (squares / frames) - (mean * mean);
            (_mean[channel], _variances[channel]) = (centres[channel] + mean, variance);
            isTrusted &= VectorMoments.IsTrusted(mean, variance);
        }

        return isTrusted;
    }

    private readonly struct Loop(AntennaLevels owner, float* samples, int floats) : ILaneLoop
    {
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            int period = owner._period, channels = owner._channels, block = BlockFloats / (2 * period) * 2 * period;
            float* sums = owner._blockSums.Start, centres = owner._centres.Start;
            for (float* start = samples; start < samples + floats; start += block)
            {
                float* end = start + Math.Min(block, samples + floats - start);
                for (int place = 0; place < period; place += T.Count)
                {
                    Pass(start + place, end, period, T.Load(centres + place), sums + place);
                }

                for (int channel = 0; channel < channels; channel++)
                {
                    float sum = 0, squares = 0;
                    for (int at = channel; at < period; at += channels)
                    {
                        (sum, squares) = (sum + sums[at], squares + sums[period + at]);
                    }

                    owner._mean[channel] += sum;
                    owner._variances[channel] += squares;
                }
            }
        }

        private static void Pass<T>(float* even, float* end, nint period, T centre, float* sums)
            where T : struct, ILanes<T>
        {
            T sum = default, evenSquares = default, oddSquares = default;
            for (float* odd; even < end; even = odd + period)
            {
                odd = even + period;
                T first = T.Load(even) - centre, second = T.Load(odd) - centre;
                sum += first + second;
                evenSquares = T.MultiplyAdd(first, first, evenSquares);
                oddSquares = T.MultiplyAdd(second, second, oddSquares);
            }

            T.Store(sum, sums);
            T.Store(evenSquares + oddSquares, sums + period);
        }
    }
}
