using Ncc.Embedded.Core.Calibrations;
using Ncc.Embedded.Core.Detection;
using Ncc.Embedded.Core.Kernels;
using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Drivers.Simulation;

namespace Ncc.Embedded.Benchmarks;

/// <summary>Simulated noise for a benchmark to sense, one window after another with no time spent on making them.</summary>
internal sealed class QuietWindows
{
    // Several windows, or the processor would learn every branch by heart. Few, so that they stay in its second cache.
    private const int MaxWindows = 8;
    private const int MaxFloats = 1 << 16;

    // A background looks for spurs in 32 segments, and would find some in noise that repeats. Its floor takes 64 windows.
    private const int SurveySegments = 33, MinSegmentFrames = 1024, MaxSegmentFrames = 16384;
    private const int SettledWindows = 72, MinSettledWindows = 10, MaxSettlingFrames = 1 << 20;

    private readonly Scene _scene;
    private readonly AlignedArray<float>[] _windows;
    private readonly int _frames, _peakAt;
    private readonly float _clipLevel;
    private float _peak = float.MinValue;
    private int _turn;

    public QuietWindows(int antennas, int frames, double? dcOffsetDb = null, Calibration? calibration = null)
    {
        // Noise far under a calibration would be the fault `deaf`, which takes less time.
        var noise = new SceneSettings { Antennas = antennas, OnFrames = 0, DcOffsetDb = dcOffsetDb };
        double rms = calibration is null ? noise.NoiseRms
            : Math.Clamp(Math.Sqrt(Enumerable.Range(0, antennas).Max(new CalibratedNoise(calibration).Power) / 2), 1e-12, 1e6);
        (_scene, _clipLevel) = (new Scene(noise with { NoiseRms = rms }), (float)(rms / noise.NoiseRms));
        (_frames, _peakAt) = (frames, frames / 2 * 2 * antennas);
        _windows = new AlignedArray<float>[Math.Clamp(MaxFloats / (2 * antennas * frames), 1, MaxWindows)];
        for (int at = 0; at < _windows.Length; at++)
        {
            _windows[at] = new AlignedArray<float>(2 * antennas * frames);
            Renew(_windows[at].Span);
        }
    }

    public ReadOnlySpan<float> Next()
    {
        // The same window again would be the fault `repeating`, so its peak differs each time.
        Span<float> window = _windows[(uint)++_turn % _windows.Length].Span;
        window[_peakAt] = _peak + (Math.Abs(_peak) * (1 + (_turn & 0xFFFF)) / (1 << 22));
        return window;
    }

    /// <summary>The health check, the test and the hold-off, once the test has settled on this noise.</summary>
    public BenchmarkCase Sensing(string name, IOccupancyTest test)
    {
        var judge = new WindowJudge(test, _clipLevel, new HoldOff(1, 1));
        int freshFrames = SurveySegments * Math.Clamp(_frames, MinSegmentFrames, MaxSegmentFrames);
        int settled = Math.Clamp(MaxSettlingFrames / _frames, MinSettledWindows, SettledWindows);
        for (int window = 0; test is not MemorylessTest && (window < settled || window * _frames < freshFrames); window++)
        {
            if (window * _frames < freshFrames)
            {
                Renew(_windows[(uint)(_turn + 1) % _windows.Length].Span);
            }

            judge.Judge(Next(), followsGap: false);
        }

        return new BenchmarkCase(name, () => judge.Judge(Next(), followsGap: false).Statistic);
    }

    public BenchmarkCase Detecting(string name, Detector detector) => new(name, () => detector.Detect(Next()).Statistic);

    private void Renew(Span<float> window)
    {
        _scene.Fill(window);
        for (int at = 0; at < window.Length; at += window.Length / _frames)
        {
            _peak = Math.Max(_peak, window[at]);
        }
    }
}
