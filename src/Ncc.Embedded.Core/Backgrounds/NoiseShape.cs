namespace Ncc.Embedded.Core.Backgrounds;

/// <summary>
/// What a receiver's noise can look like, for use before it has been learned. A calibration says so. Without one, noise is
/// smooth, about symmetric around 0 Hz, no higher outside than inside, and fills at least 40% of the band.
/// </summary>
internal sealed class NoiseShape(int bins, CalibratedNoise? calibration)
{
    // The ripple of the real receivers tried is under 6 dB, and one window's bins scatter by 3 dB more.
    private const float BlindRange = 8;

    // A calibration's few lags follow a spectrum to within 3 dB.
    private const float CalibratedRange = 2;

    // Noise that fills 40% of the band is down by at most 6 dB at a fifth of the rate. Within a tenth of the rate it may
    // go on rising towards 0 Hz by 6 dB an octave, as it does behind one pole.
    private const double EdgeCycles = 0.2;
    private const float EdgeDrop = 4;

    // Flicker noise and wandering DC lie this close to 0 Hz, and may hold as much power as all the other noise.
    private const double FlickerCycles = 0.005;

    // A fine spectrum of a real receiver shows many faint lines that are not quite pure. They are narrower than this share
    // of the band, and each holds under this share of the noise's power.
    private const double LineCycles = 0.002;
    private const double LineShare = 0.05;

    // The running median is worked out at this many places, with a line between them.
    private const int MaxKnots = 64;

    private readonly float[] _outline = new float[bins], _scratch = new float[bins], _wrapped = new float[2 * bins];
    private readonly float[] _knots = new float[(Math.Min(bins, MaxKnots) / 2) + 1];

    /// <summary>Copies a spectrum, with the noise's outline in place of each bin that is too far over it to be noise.</summary>
    public void Clip(int antenna, ReadOnlySpan<float> spectrum, Span<float> clipped)
    {
        float range = calibration is null ? BlindRange : CalibratedRange;
        if (calibration is null)
        {
            Guess(spectrum);
        }
        else
        {
            Scale(calibration.Spectrum(antenna), spectrum, leastGain: calibration.IsSteady ? 0 : 1);
        }

        float mean = Spectra.Mean(_outline);
        int flickerBins = Math.Max(1, (int)(FlickerCycles * bins));
        float flicker = mean * bins / ((2 * flickerBins) + 1);
        for (int bin = 0; bin < bins; bin++)
        {
            float outline = _outline[bin] + (NoiseFloor.Loading * mean), power = spectrum[bin];
            bool isOver = power > range * outline && (power > flicker || Math.Abs(bin - (bins / 2)) > flickerBins);
            clipped[bin] = isOver ? outline : power;
        }

        KeepFaintLines(spectrum, clipped, LineShare * mean * bins);
    }

    private void KeepFaintLines(ReadOnlySpan<float> spectrum, Span<float> clipped, double faint)
    {
        for (int first = 0, end = 0; first < bins; first = ++end)
        {
            double excess = 0;
            for (; end < bins && clipped[end] < spectrum[end]; end++)
            {
                excess += spectrum[end] - clipped[end];
            }

            if (end > first && end - first <= LineCycles * bins && excess < faint)
            {
                spectrum[first..end].CopyTo(clipped[first..]);
            }
        }
    }

    // The gain may have changed since the calibration. The median over the passband finds it under a signal too.
    private void Scale(ReadOnlySpan<float> model, ReadOnlySpan<float> spectrum, float leastGain)
    {
        // The passband is within 10 dB of the model's upper quartile, which unlike its mean no spur can raise.
        model.CopyTo(_scratch);
        float least = OrderStatistics.Select<float>(_scratch, 3 * bins / 4) / 10;
        int count = 0;
        for (int bin = 0; bin < bins; bin++)
        {
            if (model[bin] >= least)
            {
                _scratch[count++] = spectrum[bin] / model[bin];
            }
        }

        float gain = Math.Max(leastGain, OrderStatistics.Select(_scratch.AsSpan(0, count), count / 2));
        for (int bin = 0; bin < bins; bin++)
        {
            _outline[bin] = gain * model[bin];
        }
    }

    private void Guess(ReadOnlySpan<float> spectrum)
    {
        // Each median is over a quarter of the band, which wraps around.
        int last = _knots.Length - 1, step = bins / 2 / last, reach = Math.Max(1, bins / 8), width = (2 * reach) + 1;
        spectrum[^reach..].CopyTo(_wrapped);
        spectrum.CopyTo(_wrapped.AsSpan(reach));
        spectrum[..(reach + 1)].CopyTo(_wrapped.AsSpan(reach + bins));
        _wrapped.AsSpan(bins / 2, width).CopyTo(_scratch);
        _knots[0] = OrderStatistics.Select(_scratch.AsSpan(0, width), reach);
        for (int knot = 1; knot <= last; knot++)
        {
            float lower = OrderStatistics.MedianOrLess(_wrapped.AsSpan((bins / 2) - (knot * step), width), _knots[knot - 1]);
            _knots[knot] = OrderStatistics.MedianOrLess(_wrapped.AsSpan((bins / 2) + (knot * step), width), lower);
        }

        float edge = Between(2 * EdgeCycles * last);
        for (int distance = 0; distance <= bins / 2; distance++)
        {
            // The taper's main lobe moves a signal's edge out by up to two bins.
            double pole = EdgeCycles * bins / (distance + 2);
            _outline[(bins / 2) - distance] = _outline[((bins / 2) + distance) & (bins - 1)] =
                Math.Min(edge * Math.Max(EdgeDrop, (float)(pole * pole)), Between((double)distance / step));
        }
    }

    private float Between(double place)
    {
        int knot = Math.Min((int)place, _knots.Length - 2);
        return float.Lerp(_knots[knot], _knots[knot + 1], (float)place - knot);
    }
}
