using Ncc.Embedded.Core.Calibrations;
using Ncc.Embedded.Core.Kernels;

namespace Ncc.Embedded.Core.Calibrating;

/// <summary>What quiet samples are like behind a calibration's filter.</summary>
internal sealed class ResidualAnalysis
{
    /// <summary>The shortest stretch that counts.</summary>
    public const int WindowFrames = 256;

    private const int Lags = WindowFrames / 2;

    // The variance of an antenna's own c is kurtosis / K. This much over a Gaussian's 2 raises it by 7.5%, which on one
    // antenna turns a pfa of 0.001 into 0.001^(1 / 1.075) = 0.0016.
    private const double HarmlessKurtosis = 0.15;

    private readonly PowerSpectrum _transform = new(WindowFrames, KernelPaths.Best);
    private readonly float[] _series = new float[2 * WindowFrames];
    private readonly double[][] _spectra;
    private readonly double _frames;
    private double _second, _fourth;

    public ResidualAnalysis(Calibration calibration, QuietSamples samples)
    {
        _spectra = [.. Enumerable.Range(0, samples.Antennas).Select(_ => new double[_transform.Bins])];
        var whitener = new Whitener(calibration, WindowFrames);
        foreach ((ReadOnlyMemory<float> window, bool followsGap) in samples.Windows(WindowFrames))
        {
            if (followsGap)
            {
                whitener.Restart();
            }

            ReadOnlySpan<float> white = whitener.Apply(window.Span);
            for (int antenna = 0; antenna < samples.Antennas; antenna++)
            {
                Add(white, antenna);
            }

            _frames += WindowFrames;
        }
    }

    private bool HasHeavyTails => _fourth * _frames * _spectra.Length / (_second * _second) > 2 + HarmlessKurtosis;

    /// <summary>The autocorrelation is the cosine transform of the mean spectrum (Wiener and Khinchin).</summary>
    public ResidualNoise Result()
    {
        double excess = 0, moment = 0;
        for (int lag = 1; lag <= Lags && _frames > 0; lag++)
        {
            double overlap = 1 - ((double)lag / WindowFrames);
            double[] cosines = [.. _spectra[0].Select((_, bin) => double.CosPi(2.0 * bin * lag / _transform.Bins))];

            // Removing each window's mean took 1 / K off every lag, and sampling noise adds to every square.
            double squared = _spectra
                .Select(spectrum => (Sums.Dot(spectrum, cosines) / spectrum.Sum() / overlap) + (1.0 / WindowFrames))
                .Average(correlation => correlation * correlation);
            double term = (2 * squared) - (1 / (_frames * overlap));
            (excess, moment) = (excess + term, moment + (term * lag));
        }

        return new ResidualNoise(
            !HasHeavyTails, Math.Clamp(excess, 0, Lags), excess > 0 ? Math.Clamp(moment / excess, 0, Lags) : 0);
    }

    private void Add(ReadOnlySpan<float> white, int antenna)
    {
        int channels = 2 * _spectra.Length;
        float meanI = 0, meanQ = 0;
        for (int at = 2 * antenna; at < white.Length; at += channels)
        {
            (meanI, meanQ) = (meanI + (white[at] / WindowFrames), meanQ + (white[at + 1] / WindowFrames));
        }

        for (int at = 2 * antenna, to = 0; at < white.Length; at += channels, to += 2)
        {
            (double i, double q) = (_series[to], _series[to + 1]) = (white[at] - meanI, white[at + 1] - meanQ);
            double power = (i * i) + (q * q);
            (_second, _fourth) = (_second + power, _fourth + (power * power));
        }

        ReadOnlySpan<float> spectrum = _transform.Of(_series);
        for (int bin = 0; bin < spectrum.Length; bin++)
        {
            _spectra[antenna][bin] += spectrum[bin];
        }
    }
}
