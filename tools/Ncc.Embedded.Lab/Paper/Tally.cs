using Ncc.Embedded.Lab.Baselines;

namespace Ncc.Embedded.Lab.Paper;

/// <summary>How often each detector said "occupied" at one point, for each false-alarm rate that it could be set to.</summary>
internal sealed class Tally
{
    private readonly double[][] _thresholds;
    private readonly int[,] _detections;
    private readonly Lock _lock = new();
    private int _runs;

    /// <summary>Starts at zero. Each detector, in the order of <see cref="Scorer"/>, has a threshold for each rate.</summary>
    public Tally(IEnumerable<NamedDetector> named, double[][] thresholds)
    {
        Detectors = [.. named.Select(detector => detector.Name), .. Baseline.All.Select(baseline => baseline.Name)];
        _thresholds = thresholds;
        _detections = new int[thresholds.Length, FalseAlarmRates.Length];
    }

    /// <summary>The points of a ROC curve. The node accepts no rate above one half.</summary>
    public static double[] FalseAlarmRates { get; } = [0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5];

    public string[] Detectors { get; }

    /// <summary>Counts one run. Any thread may call it.</summary>
    public void Count(ReadOnlySpan<double> statistics)
    {
        lock (_lock)
        {
            _runs++;
            for (int detector = 0; detector < statistics.Length; detector++)
            {
                for (int rate = 0; rate < FalseAlarmRates.Length; rate++)
                {
                    _detections[detector, rate] += statistics[detector] >= _thresholds[detector][rate] ? 1 : 0;
                }
            }
        }
    }

    public double Share(string detector, double falseAlarmRate = Simulator.PaperFalseAlarmRate) =>
        (double)_detections[Array.IndexOf(Detectors, detector), Array.IndexOf(FalseAlarmRates, falseAlarmRate)] / _runs;
}
