namespace Ncc.Embedded.Core.Backgrounds;

/// <summary>The shape of one antenna's noise spectrum, as a running mean of windows that each lose their own gain.</summary>
internal sealed class NoiseFloor(int bins)
{
    /// <summary>
    /// The share of the mean floor that is added to both sides of each ratio. A filter's stopband holds only leakage, which
    /// follows no law, and this keeps its ratio at 1 until something there comes within 20 dB of the passband's noise.
    /// </summary>
    public const float Loading = 0.01f;

    /// <summary>The windows that the mean remembers. Its own scatter then adds 0.4% to that of a window.</summary>
    public const int MemoryWindows = 256;

    // A bin may rise 2 dB over its anchor. Any more is a transmitter that fades in too slowly for the scan.
    private const float MaxRise = 1.6f;

    // The robust gain rests on the lowest of this many parts of the passband, so a signal may cover all the others.
    private const int Parts = 16;

    private readonly float[] _shape = new float[bins], _weights = new float[bins];
    private readonly float[] _anchor = new float[bins], _scratch = new float[bins];
    private readonly float[] _partPowers = new float[Parts], _partBins = new float[Parts];
    private float _offset;

    /// <summary>In the samples' units when it is multiplied by a gain.</summary>
    public ReadOnlySpan<float> Shape => _shape;

    public double MeanPower { get; private set; }

    /// <summary>The bins that count, with those near the loading counted in part.</summary>
    public double PassbandBins { get; private set; }

    /// <summary>The share of a window's frames that are independent for its power: mean(S)² / mean(S²) over the bins.</summary>
    public double IndependentShare()
    {
        double squares = 0;
        foreach (float power in _shape)
        {
            squares += (double)power * power;
        }

        return MeanPower * MeanPower * bins / squares;
    }

    /// <summary>The window's power over the floor's, each bin of the passband counting alike.</summary>
    public double Gain(ReadOnlySpan<float> spectrum) => Spectra.Dot(spectrum, _weights) / PassbandBins;

    /// <summary>The same from only the parts of the passband that are within a factor of the lowest, and their share.</summary>
    public (double Gain, double Share) RobustGain(ReadOnlySpan<float> spectrum, double factor)
    {
        int parts = Math.Min(Parts, bins), width = bins / parts;
        double lowest = double.MaxValue, power = 0, counted = 0;
        for (int part = 0; part < parts; part++)
        {
            ReadOnlySpan<float> weights = _weights.AsSpan(part * width, width);
            _partBins[part] = Spectra.Dot(_shape.AsSpan(part * width, width), weights);
            _partPowers[part] = Spectra.Dot(spectrum.Slice(part * width, width), weights);
            lowest = IsPassband(part, width) ? Math.Min(lowest, _partPowers[part] / _partBins[part]) : lowest;
        }

        for (int part = 0; part < parts; part++)
        {
            if (IsPassband(part, width) && _partPowers[part] / _partBins[part] <= factor * lowest)
            {
                (power, counted) = (power + _partPowers[part], counted + _partBins[part]);
            }
        }

        return power > 0 ? (power / counted, counted / PassbandBins) : (Gain(spectrum), 1);
    }

    /// <summary>The bins in each of the parts that <see cref="RobustGain"/> compares.</summary>
    public static int PartBins(int bins) => Math.Max(1, bins / Parts);

    /// <summary>Adds a share of the window's ratio to the floor, bin by bin.</summary>
    public void AddRatio(ReadOnlySpan<float> spectrum, double gain, float share, Span<float> ratio) =>
        Spectra.AddWeighted(spectrum, (float)(share / gain), share * _offset, _weights, ratio);

    /// <summary>Moves the floor a share of the way to a spectrum. A share of 1 begins it anew.</summary>
    public void Learn(ReadOnlySpan<float> spectrum, double gain, double share)
    {
        MeanPower = (share * Spectra.Mean(spectrum) / gain) + ((1 - share) * MeanPower);
        _offset = (float)(Loading * MeanPower);
        Spectra.Blend(spectrum, (float)(share / gain), (float)(1 - share), _shape, _offset, _weights);
        PassbandBins = Spectra.Dot(_shape, _weights);
    }

    /// <summary>
    /// Takes out whatever cannot be noise, and makes the rest the anchor from which the floor may not rise far.
    /// </summary>
    public void Anchor(NoiseShape noise, int antenna, double gain)
    {
        noise.Clip(antenna, _shape, _scratch);
        Learn(_scratch, 1, 1);
        for (int bin = 0; bin < bins; bin++)
        {
            _anchor[bin] = (float)(gain * (_shape[bin] + _offset));
        }
    }

    /// <summary>Holds each bin near its anchor. A rise that three quarters of the band share is drift, and is allowed.</summary>
    public void Restrain(double gain)
    {
        for (int bin = 0; bin < bins; bin++)
        {
            _scratch[bin] = (_shape[bin] + _offset) / _anchor[bin];
        }

        float scale = MaxRise * Math.Max(OrderStatistics.Select<float>(_scratch, bins / 4), (float)(1 / gain));
        for (int bin = 0; bin < bins; bin++)
        {
            _scratch[bin] = Math.Min(_shape[bin], scale * _anchor[bin]);
        }

        Learn(_scratch, 1, 1);
    }

    /// <summary>
    /// Levels the bins of a tone that is cancelled from now on. The sine taper's lobes hold it within two bins.
    /// </summary>
    public void Remove(int bin)
    {
        float beside = 0;
        foreach (int distance in (ReadOnlySpan<int>)[-4, -3, 3, 4])
        {
            beside += _shape[(bin + distance) & (bins - 1)] / 4;
        }

        _shape.CopyTo(_scratch, 0);
        for (int at = bin - 2; at <= bin + 2; at++)
        {
            ref float value = ref _scratch[at & (bins - 1)];
            value = value > MaxRise * beside ? beside : value;
        }

        Learn(_scratch, 1, 1);
    }

    private bool IsPassband(int part, int width) => _partBins[part] > 0.75 * width;
}
