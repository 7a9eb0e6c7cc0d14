using Ncc.Embedded.Core.Kernels;

namespace Ncc.Embedded.Core.Backgrounds.Spurs;

/// <summary>Fine, Hann-tapered spectra of the first segments of a run, summed so that a steady pure tone can be told.</summary>
internal sealed class SurveySpectra
{
    private readonly int _antennas;
    private readonly PowerSpectrum _transform;
    private readonly float[] _taper, _series, _sums, _total, _amplitudes, _segmentTotal;
    private readonly double[] _scales;

    public SurveySpectra(int antennas, int segmentFrames)
    {
        (_antennas, SegmentFrames) = (antennas, segmentFrames);
        _transform = new PowerSpectrum(segmentFrames, KernelPaths.Best);
        _taper = new float[segmentFrames];
        for (int frame = 0; frame < segmentFrames; frame++)
        {
            _taper[frame] = (float)((1 - double.CosPi(2 * (frame + 0.5) / segmentFrames)) / Math.Sqrt(1.5 * segmentFrames));
        }

        (_series, _sums, _scales) = (new float[2 * segmentFrames], new float[antennas * Bins], new double[antennas]);
        (_total, _amplitudes, _segmentTotal) = (new float[Bins], new float[Bins], new float[Bins]);
    }

    public int SegmentFrames { get; }

    /// <summary>At least two to a cycle a segment. Bin 0 is at 0 Hz, and indices wrap around.</summary>
    public int Bins => _transform.Bins;

    public int Count { get; private set; }

    /// <summary>Each antenna's power in the first segment, which is the unit of its spectra.</summary>
    public ReadOnlySpan<double> Scales => _scales;

    /// <summary>The height of a tone of unit power. The Hann taper's noise bandwidth is 1.5 cycles a segment.</summary>
    public double ToneHeight => SegmentFrames / 1.5;

    /// <summary>The mean over the segments and the antennas.</summary>
    public double Power(int bin) => _total[bin & (Bins - 1)] / Count;

    public double Power(int bin, int antenna) => _sums[(antenna * Bins) + (bin & (Bins - 1))] / Count;

    /// <summary>How much the bin's amplitude varies from segment to segment.</summary>
    public double AmplitudeVariance(int bin) => Power(bin) - Math.Pow(_amplitudes[bin & (Bins - 1)] / Count, 2);

    public void Clear()
    {
        Array.Clear(_sums);
        Array.Clear(_total);
        Array.Clear(_amplitudes);
        Count = 0;
    }

    public void Add(ReadOnlySpan<float> segment, ReadOnlySpan<double> mean, ReadOnlySpan<double> powers)
    {
        if (Count++ == 0)
        {
            powers.CopyTo(_scales);
        }

        Array.Clear(_segmentTotal);
        for (int antenna = 0; antenna < _antennas; antenna++)
        {
            double scale = 1 / Math.Sqrt(_scales[antenna]);
            for (int frame = 0, at = 2 * antenna; frame < SegmentFrames; frame++, at += 2 * _antennas)
            {
                _series[2 * frame] = (float)((segment[at] - mean[2 * antenna]) * scale * _taper[frame]);
                _series[(2 * frame) + 1] = (float)((segment[at + 1] - mean[(2 * antenna) + 1]) * scale * _taper[frame]);
            }

            ReadOnlySpan<float> spectrum = _transform.Of(_series);
            for (int bin = 0; bin < spectrum.Length; bin++)
            {
                _sums[(antenna * Bins) + bin] += spectrum[bin];
                _segmentTotal[bin] += spectrum[bin] / _antennas;
            }
        }

        for (int bin = 0; bin < Bins; bin++)
        {
            _total[bin] += _segmentTotal[bin];
            _amplitudes[bin] += MathF.Sqrt(_segmentTotal[bin]);
        }
    }
}
