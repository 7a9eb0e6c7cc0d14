using Ncc.Embedded.Core;
using Ncc.Embedded.Core.Backgrounds;
using Ncc.Embedded.Core.Sensing;

namespace Ncc.Embedded.Outputs.Metrics;

/// <summary>Levels that the sensing thread measures once for each time that another thread has taken them.</summary>
internal sealed class ChannelLevels
{
    private const int MostFrames = 1024;

    private readonly ChannelLevel[] _measured = new ChannelLevel[2 * Limits.MaxAntennas];
    private readonly ChannelLevel[] _taken = new ChannelLevel[2 * Limits.MaxAntennas];
    private readonly double[] _measuredNoise = new double[Limits.MaxAntennas], _takenNoise = new double[Limits.MaxAntennas];
    private int _takenChannels;

    // While it is 0 the measured levels belong to the sensing thread, and otherwise to the taker.
    private volatile int _measuredChannels;

    /// <summary>
    /// The power of each antenna's noise that goes with the levels last taken. It is NaN if no noise is learned.
    /// </summary>
    public ReadOnlySpan<double> Noise => _takenNoise.AsSpan(0, _takenChannels / 2);

    /// <param name="window">Its frames.</param>
    /// <param name="windowFrames">How many.</param>
    /// <param name="background">Null unless it has weighed this window.</param>
    public void MeasureIfDue(ReadOnlySpan<float> window, int windowFrames, Background? background)
    {
        if (_measuredChannels != 0 || window.IsEmpty)
        {
            return;
        }

        int channels = window.Length / windowFrames;
        for (int channel = 0; channel < channels; channel++)
        {
            _measured[channel] = Measure(window[..(Math.Min(windowFrames, MostFrames) * channels)], channel, channels);
            _measuredNoise[channel / 2] = background?.Antennas[channel / 2].Noise ?? double.NaN;
        }

        _measuredChannels = channels;
    }

    /// <summary>The levels of the first window since the last call. If there was none, the old ones or none, as asked.</summary>
    public ReadOnlySpan<ChannelLevel> Take(bool keepsOld)
    {
        int channels = _measuredChannels;
        _takenChannels = channels == 0 && keepsOld ? _takenChannels : channels;
        if (channels != 0)
        {
            _measured.CopyTo(_taken, 0);
            _measuredNoise.CopyTo(_takenNoise, 0);
            _measuredChannels = 0;
        }

        return _taken.AsSpan(0, _takenChannels);
    }

    private static ChannelLevel Measure(ReadOnlySpan<float> frames, int channel, int channels)
    {
        var level = new ChannelLevel(clipLevel: float.PositiveInfinity);
        for (int at = channel; at < frames.Length; at += channels)
        {
            level.Add(frames[at]);
        }

        return level;
    }
}
