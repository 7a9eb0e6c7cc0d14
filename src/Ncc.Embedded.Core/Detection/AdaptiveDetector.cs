using Ncc.Embedded.Core.Detection.Evidence;
using Ncc.Embedded.Core.Kernels;

namespace Ncc.Embedded.Core.Detection;

/// <summary>
/// A detector that learns each antenna's DC, gain, imbalance, colour and tails from the window that it is judging.
/// </summary>
internal abstract class AdaptiveDetector : Detector
{
    // The test of a burst is a second chance for noise, so it has to clear the threshold by a margin.
    private const double BurstMargin = 1.25;
    private const double LeastBurstFrames = 24;

    private readonly WindowMoments _moments;
    private readonly Limiter _limiter;
    private readonly Envelope _envelope;
    private readonly IqMap[] _unbalancedMaps;
    private readonly double _kurtosisLimit, _burstLevel, _highestThreshold;

    protected AdaptiveDetector(
        DetectorKind kind, DetectorSettings settings, Func<DetectorSettings, double> threshold, double imbalanceLimit)
        : base(kind, settings, threshold(settings))
    {
        _highestThreshold = threshold(settings with { FalseAlarmProbability = Limits.MinFalseAlarmProbability });
        _moments = new WindowMoments(Antennas);
        _unbalancedMaps = new IqMap[Antennas];
        Correlations = new Correlations(Antennas, imbalanceLimit);
        Scaled = new ScaledWindow(Antennas, WindowFrames, KernelPaths.Best);
        _limiter = new Limiter(Scaled);
        _envelope = new Envelope(Antennas);

        // Steady noise gives 1 between antennas, and up to 2 within one, with more spread in a short window.
        _burstLevel = Antennas > 1 ? Math.Min(3, 2 + (8 / Math.Sqrt(WindowFrames))) : 4;

        // Gaussian noise gives 2 ± 2 / √(MK), and an excess under 0.2 / M moves the sum over pairs by a tenth of its spread
        // at most. A lone antenna's line is weighed against its own power, which bears much heavier tails.
        _kurtosisLimit =
            Antennas > 1 ? 2 + Math.Max(5 / Math.Sqrt((double)Antennas * WindowFrames), 0.2 / Antennas) : _burstLevel;
    }

    protected Correlations Correlations { get; }

    protected ScaledWindow Scaled { get; }

    /// <summary>The evidence between antennas. Null with only one.</summary>
    protected PairSum? Pairs { get; init; }

    private protected sealed override Decision Decide(ReadOnlySpan<float> window)
    {
        if (!TryDescribe(window))
        {
            return new Decision(double.NaN, Threshold);
        }

        if (Scaled.Kurtosis <= _kurtosisLimit)
        {
            return ComputeStatistic(isLimited: false);
        }

        // Heavy tails break the law of the statistic, and the samples' directions keep it. But directions hide a short burst.
        _envelope.Measure(Scaled.Values);
        Decision burst = _envelope.Lasts ? TestBurst() : default;
        for (int antenna = 0; antenna < Antennas; antenna++)
        {
            _unbalancedMaps[antenna] = Correlations.Maps[antenna] with { II = 1, IQ = 0, QQ = 1 };
        }

        Scaled.Load(window, _unbalancedMaps);
        _limiter.Apply();
        Decision directions = TryDescribe(Scaled.Values) ? ComputeStatistic(isLimited: true) : new Decision(double.NaN, Threshold);
        return burst.Statistic > directions.Statistic ? burst : directions;
    }

    /// <summary>Judges the window that <see cref="Correlations"/> and <see cref="Scaled"/> now describe.</summary>
    protected abstract Decision ComputeStatistic(bool isLimited);

    private bool TryDescribe(ReadOnlySpan<float> window)
    {
        _moments.Measure(window);
        if (!Correlations.TryMeasure(_moments.Mean, _moments.Covariance))
        {
            return false;
        }

        Scaled.Load(window, Correlations.Maps);
        return true;
    }

    // Noise that swells on all antennas at once raises the variance of every correlation by the envelope's factor.
    // As with colour, only so much of that is allowed for, and a still sharper swell is a signal whatever is in it.
    private Decision TestBurst()
    {
        Decision decision = ComputeStatistic(isLimited: false);
        double room = Pairs is null ? 1 : Math.Clamp(Pairs.IndependentFrames / LeastBurstFrames, 1, _burstLevel);
        double statistic = decision.Statistic / BurstMargin / Math.Min(_envelope.Most, room);
        double sharpness = _envelope.Least / _burstLevel;
        return decision with { Statistic = sharpness >= 1 ? Math.Max(statistic, _highestThreshold * sharpness) : statistic };
    }
}
