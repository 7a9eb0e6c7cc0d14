using System.Numerics;
using System.Runtime.InteropServices;
using Ncc.Embedded.Core.Kernels;
using Ncc.Embedded.Core.Kernels.Filters;

namespace Ncc.Embedded.Core.Calibrations;

/// <summary>Runs a calibration's filter over one window after another.</summary>
internal sealed class Whitener
{
    // Scaling makes a pass for each place in the period, so a block has to fit in the L1 cache.
    private const int BlockPeriods = 32;

    // With a history, the centre only keeps float32 from losing digits to DC, and a rough one does that.
    private const int CentreFrames = Limits.MinWindowFrames;

    private readonly NoiseModel _model;
    private readonly IMatrixFilter _filter;
    private readonly int _channels, _frames, _historyFloats;
    private readonly float[] _input, _output, _history;

    // These two repeat for as many frames as a vector has lanes, so that vectors and frames line up.
    private readonly float[] _centres, _gains;
    private bool _hasHistory;

    public Whitener(Calibration calibration, int frames)
    {
        (_model, _channels, _frames) = (calibration.Model, 2 * calibration.Antennas, frames);
        _filter = IMatrixFilter.Quickest(_model.Taps(_model.Order), _channels, frames, KernelPaths.Best);
        _historyFloats = _model.Order * _channels;
        _output = new float[(frames * _channels) + _filter.SlackFloats];
        _input = new float[_historyFloats + _output.Length];
        _history = new float[HistoryFrames * _channels];
        _centres = new float[_channels * Vector<float>.Count];
        _gains = new float[_centres.Length];
        for (int at = 0; at < _gains.Length; at++)
        {
            _gains[at] = (float)_model.Gains[at % _channels];
        }
    }

    /// <summary>At least one, so that even a filter of order 0 is told whether a window follows on.</summary>
    public int HistoryFrames => Math.Max(1, _model.Order);

    public void Restart() => _hasHistory = false;

    /// <summary>Takes the <see cref="HistoryFrames"/> before the next window, or none if it does not follow on.</summary>
    public void Resume(ReadOnlySpan<float> history)
    {
        history.CopyTo(_history);
        _hasHistory = !history.IsEmpty;
    }

    /// <summary>The whitened window, valid until the next call. Its mean is not zero, and differs from the last one's.</summary>
    public ReadOnlySpan<float> Apply(ReadOnlySpan<float> window)
    {
        Centre(_hasHistory ? window[..(CentreFrames * _channels)] : window);
        if (_hasHistory)
        {
            Scale(_history.AsSpan(0, _historyFloats), _input);
        }
        else
        {
            _input.AsSpan(0, _historyFloats).Clear();
        }

        for (int at = 0, block = BlockPeriods * _centres.Length; at < window.Length; at += block)
        {
            Scale(window.Slice(at, Math.Min(block, window.Length - at)), _input.AsSpan(_historyFloats + at));
        }

        _filter.Apply(_input, _output, _frames);
        for (int frame = 0; !_hasHistory && frame < _model.Order; frame++)
        {
            FilterWithoutHistory(frame);
        }

        Resume(window[^_history.Length..]);
        return _output.AsSpan(0, window.Length);
    }

    // The DC is taken from the window itself, since it drifts. Any that was left would pass each of the start-up filters with
    // a different gain, and make a transient on all antennas at once.
    private void Centre(ReadOnlySpan<float> window)
    {
        for (int channel = 0; channel < _channels; channel++)
        {
            double sum = 0;
            for (int at = channel; at < window.Length; at += _channels)
            {
                sum += window[at];
            }

            float mean = (float)(sum / (window.Length / _channels));
            for (int at = channel; at < _centres.Length; at += _channels)
            {
                _centres[at] = mean;
            }
        }
    }

    private void Scale(ReadOnlySpan<float> window, Span<float> scaled)
    {
        ReadOnlySpan<Vector<float>> source = MemoryMarshal.Cast<float, Vector<float>>(window);
        Span<Vector<float>> target = MemoryMarshal.Cast<float, Vector<float>>(scaled);
        for (int place = 0; place < _channels; place++)
        {
            Vector<float> centre = new(_centres, place * Vector<float>.Count), gain = new(_gains, place * Vector<float>.Count);
            for (int at = place; at < source.Length; at += _channels)
            {
                target[at] = (source[at] - centre) * gain;
            }
        }

        for (int at = source.Length * Vector<float>.Count; at < window.Length; at++)
        {
            scaled[at] = (window[at] - _centres[at % _channels]) * _gains[at % _channels];
        }
    }

    // The filter of order t needs only the t frames before it, and its output is just as white.
    private void FilterWithoutHistory(int frame)
    {
        ReadOnlySpan<double> taps = _model.Taps(frame);
        for (int output = 0; output < _channels; output++)
        {
            double sum = 0;
            for (int lag = 0; lag <= frame; lag++)
            {
                ReadOnlySpan<double> row = taps.Slice(((lag * _channels) + output) * _channels, _channels);
                ReadOnlySpan<float> past = _input.AsSpan(_historyFloats + ((frame - lag) * _channels), _channels);
                for (int input = 0; input < row.Length; input++)
                {
                    sum += row[input] * past[input];
                }
            }

            _output[(frame * _channels) + output] = (float)sum;
        }
    }
}
