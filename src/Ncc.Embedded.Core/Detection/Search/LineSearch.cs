using System.Numerics;
using Ncc.Embedded.Core.Detection.Evidence;
using Ncc.Embedded.Core.Kernels;

namespace Ncc.Embedded.Core.Detection.Search;

/// <summary>Finds the line that a noncircular signal makes at twice its carrier offset when its phase is doubled.</summary>
internal sealed class LineSearch
{
    private const int MaxLags = ScaledWindow.ZeroFrames;
    private const int BandsPerLag = 4;

    // White noise from a one-bit converter has one amplitude too, so a keyed carrier must also be this narrow.
    private const double KeyedCorrelationTime = 3;

    private readonly DoubledPhase _doubled;
    private readonly PowerSpectrum _spectrum;
    private readonly Autocorrelation _autocorrelation;
    private readonly ReceiverAllowance _allowance;
    private readonly Complex[] _doubledColour = new Complex[MaxLags];
    private readonly double[] _terms = new double[MaxLags];
    private readonly double _spanCycles, _mostFactor;
    private readonly int _frames, _reachBins;
    private readonly ScaledWindow _antenna;
    private bool _isNotNoise;

    /// <param name="antenna">One antenna or a beam.</param>
    /// <param name="spanCycles">The carrier offsets to cover, plus and minus, in cycles per frame.</param>
    /// <param name="allowance">What to put down to the receiver.</param>
    public LineSearch(ScaledWindow antenna, double spanCycles, ReceiverAllowance allowance)
    {
        (_frames, _spanCycles, _allowance, _mostFactor) =
            (antenna.Frames, spanCycles, allowance, PairSum.MostFactor(antenna.Frames));
        _antenna = antenna;
        _doubled = new DoubledPhase(antenna);
        _spectrum = new PowerSpectrum(_frames, antenna.Path);
        _autocorrelation = new Autocorrelation(antenna, MaxLags);
        _reachBins = (int)Math.Min(_spectrum.Bins / 2, Math.Round(2 * spanCycles * _spectrum.Bins));
    }

    /// <summary>The evidence, which is chi-square on 2 degrees at any one offset, and the offset in cycles per frame.</summary>
    /// <param name="isLimited">The samples are directions, whose amplitude tells nothing.</param>
    public (double Evidence, double OffsetCycles) Find(bool isLimited)
    {
        _doubled.Update((float)_allowance.Asymmetry);
        MeasureColour();
        _isNotNoise = _autocorrelation.CorrelationTime > _allowance.CorrelationTime
            || (!isLimited && _autocorrelation.CorrelationTime > KeyedCorrelationTime && IsKeyedCarrier());
        ReadOnlySpan<float> power = _spectrum.Of(_doubled.Values);

        // The noise is about level across a band, so each band's peak is its only candidate.
        int bandBins = Math.Max(1, power.Length / (BandsPerLag * _autocorrelation.Lags));
        (double Height, double Frequency, double Factor) best = (-1, 0, 1);
        for (int first = -_reachBins; first <= _reachBins; first += bandBins)
        {
            (double height, double frequency) = Peak(power, first, Math.Min(first + bandBins - 1, _reachBins));
            if (height > best.Height * _autocorrelation.LeastFactor && Factor(frequency) is double factor && height > best.Height * factor)
            {
                best = (height / factor, frequency, factor);
            }
        }

        return (Evidence(_doubled.ShareAt(best.Frequency), best.Factor), Offset(best.Frequency));
    }

    private double Evidence(double share, double factor)
    {
        // Colour at long lags raises the noise only close to 0 Hz, which a wide search hardly notices.
        double leftColour = _allowance.Residual.MeanLag * 4 * _spanCycles < 1 ? _allowance.Residual.VarianceInflation(_frames) : 1;
        double frames = _frames / Math.Min(_mostFactor, factor * leftColour);

        // A line raises the colour that it is weighed against, as it does the power, which the logarithm already allows for.
        double ownColour = _isNotNoise ? 0 : Math.Max(0, Math.Min(2, _autocorrelation.CorrelationTime) - Math.Min(1, factor)) / _frames;
        return PairEvidence.Standard(share, frames) + (ownColour * share * share * frames * frames);
    }

    // For Gaussian noise with autocorrelation ρ, that of z² / |z| is (9π / 32) ρ² ₂F₁(½, ½; 3; |ρ|²).
    private void MeasureColour()
    {
        _autocorrelation.Measure();
        ReadOnlySpan<Complex> colour = _autocorrelation.Of(0);
        for (int lag = 0; lag < colour.Length; lag++)
        {
            double size = Math.Min(1, colour[lag].Norm());
            _doubledColour[lag] = colour[lag] * colour[lag] * ((9 * Math.PI / 32) + (size * (0.07 + (0.046 * size))));
        }
    }

    // With p = |z|², Σ p Σ p³ / (Σ p²)² is 1 for one amplitude that is on or off, as in FSK and OOK, and 1.5 for Gaussian noise.
    private bool IsKeyedCarrier()
    {
        ReadOnlySpan<float> values = _antenna.Values;
        double first = 0, second = 0, third = 0;
        for (int at = 0; at < values.Length; at += 2)
        {
            double power = (values[at] * values[at]) + (values[at + 1] * values[at + 1]);
            (first, second, third) = (first + power, second + (power * power), third + (power * power * power));
        }

        return first * third / (second * second) < 1 + Math.Min(0.3, 0.018 * Math.Sqrt(_frames / _autocorrelation.CorrelationTime));
    }

    private (double Height, double Frequency) Peak(ReadOnlySpan<float> power, int first, int last)
    {
        int mask = power.Length - 1, peak = first;
        float highest = -1;
        for (int bin = first; bin <= last; bin++)
        {
            if (power[bin & mask] > highest)
            {
                (highest, peak) = (power[bin & mask], bin);
            }
        }

        double left = Math.Sqrt(power[(peak - 1) & mask]), right = Math.Sqrt(power[(peak + 1) & mask]);
        double middle = Math.Sqrt(highest), slope = (right - left) / 2, bend = (2 * middle) - left - right;
        double shift = bend > 0 ? Math.Clamp(slope / bend, -0.5, 0.5) : Math.CopySign(0.5, slope);
        double frequency = Math.Clamp((peak + shift) / power.Length, -2 * _spanCycles, 2 * _spanCycles);
        shift = (frequency * power.Length) - peak;
        double height = middle + (shift * (slope - (bend * shift / 2)));
        return (height * height, frequency);
    }

    private double Factor(double frequency)
    {
        if (_isNotNoise)
        {
            return 1;
        }

        (double sin, double cos) = double.SinCosPi(-2 * frequency);
        Complex step = new(cos, sin), turn = step;
        Span<double> terms = _terms.AsSpan(0, _autocorrelation.Lags);
        for (int lag = 0; lag < terms.Length; lag++, turn *= step)
        {
            terms[lag] = (_doubledColour[lag] * turn).Real;
        }

        // With several antennas, R finds a carrier. The line need not, and so narrow noise is never taken for one.
        double factor = double.IsFinite(_allowance.CorrelationTime) ? _autocorrelation.Factor(terms) : Autocorrelation.PlainFactor(terms);
        return Math.Clamp(factor, _autocorrelation.LeastFactor, _mostFactor);
    }

    // Offsets half the band apart make the same line. The signal's own spectrum tells them apart, if it has a shape.
    private double Offset(double frequency)
    {
        double near = frequency / 2, far = near - Math.CopySign(0.5, near);
        double towardsNear = (_autocorrelation.Of(0)[0] * Complex.FromPolarCoordinates(1, -Math.Tau * near)).Real;
        return Math.Abs(far) <= _spanCycles && towardsNear < -3 / Math.Sqrt(_frames) ? far : near;
    }
}
