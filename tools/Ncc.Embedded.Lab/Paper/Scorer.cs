using Ncc.Embedded.Core.Detection;
using Ncc.Embedded.Lab.Baselines;

namespace Ncc.Embedded.Lab.Paper;

/// <summary>Gives one window to every detector: the node's first, then the baselines. For one thread.</summary>
internal sealed class Scorer(int antennas, IReadOnlyList<NamedDetector> named)
{
    private readonly Detector[] _detectors = [.. named.Select(detector => Detector.Create(detector.Settings))];
    private readonly SampleCovariance _covariance = new(antennas);
    private readonly double[] _statistics = new double[named.Count + Baseline.All.Count];

    /// <summary>Call it when the next window does not follow on from the last.</summary>
    public void Restart() => Array.ForEach(_detectors, detector => detector.Restart());

    /// <summary>The statistics, valid until the next call.</summary>
    public ReadOnlySpan<double> Score(Observation observation)
    {
        int next = 0;
        foreach (Detector detector in _detectors)
        {
            _statistics[next++] = detector.Detect(observation.Window).Statistic;
        }

        _covariance.Measure(observation.Window);
        foreach (Baseline baseline in Baseline.All)
        {
            _statistics[next++] = baseline.Statistic(_covariance, observation);
        }

        return _statistics;
    }
}
