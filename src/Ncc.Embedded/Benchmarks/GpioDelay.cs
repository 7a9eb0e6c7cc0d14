using System.Diagnostics;
using Ncc.Embedded.Core.Detection;
using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Drivers.Outputs;
using Ncc.Embedded.Drivers.Simulation;
using Ncc.Embedded.Drivers.Virtual;

namespace Ncc.Embedded.Benchmarks;

/// <summary>
/// The time from a source's handing over a window's last frame to the end of the GPIO writes, through the threads of a
/// live node. The lines are virtual, so that no wired-up transmitter is told of a band that was never sensed.
/// </summary>
internal sealed record GpioDelay(int Windows, TimeSpan Median, TimeSpan Worst, long AllocatedBytes)
{
    private const int MinWindows = 3;
    private const int MaxWindows = 100_000;

    public static GpioDelay Measure(Subject subject, TimeSpan duration)
    {
        var run = new RunContext();
        var log = new DelayLog(duration);
        using var board = new VirtualBoard();
        using var gpio = new GpioOutput(board.Gpio, new SignalLines(new(0), new(1), new(2), new(3)), run);
        IOccupancyTest test = subject.NewTest();
        using var loop = new SensingLoop(new Source(subject.Settings, log), test, [gpio, log], run.Totals, run.Options);
        loop.Run(run.Stop);

        TimeSpan[] delays = log.Sorted();
        return new GpioDelay(delays.Length, delays[delays.Length / 2], delays[^1], run.Totals.AllocatedBytes);
    }

    /// <summary>Follows the GPIO output in the list of outputs. One window is under way at a time.</summary>
    private sealed class DelayLog(TimeSpan duration) : IOutput
    {
        private readonly TimeSpan[] _delays = new TimeSpan[MaxWindows];
        private long _firstTimestamp;
        private long _handedTimestamp;
        private volatile int _handed;
        private volatile int _shown;

        public int Handed => _handed;

        public bool IsWaiting => _shown < _handed;

        public bool IsFull =>
            _handed == MaxWindows || (_handed >= MinWindows && Stopwatch.GetElapsedTime(_firstTimestamp) > duration);

        public void NoteLastFrame()
        {
            _handedTimestamp = Stopwatch.GetTimestamp();
            _firstTimestamp = _handed == 0 ? _handedTimestamp : _firstTimestamp;
            _handed++;
        }

        public void Write(in WindowReport report, ReadOnlySpan<float> samples)
        {
            if (report.Fault != FaultCause.Stalled)
            {
                _delays[_shown] = Stopwatch.GetElapsedTime(_handedTimestamp);
                _shown++;
            }
        }

        public TimeSpan[] Sorted()
        {
            TimeSpan[] delays = _delays[.._shown];
            Array.Sort(delays);
            return delays;
        }

        public void Dispose()
        {
        }
    }

    /// <summary>A quiet window and a loud one by turns, so that the lines have to change.</summary>
    private sealed class Source(DetectorSettings settings, DelayLog log) : ISampleSource
    {
        private readonly Scene _scene = new(new SceneSettings
        {
            Antennas = settings.Antennas,
            OffFrames = settings.WindowFrames,
            OnFrames = settings.WindowFrames,
            SnrDb = 10,
        });

        public SourceInfo Info { get; } =
            new() { Name = "bench", Format = "cf32_le", Antennas = settings.Antennas, Kind = InputKind.Server };

        public long Position => (long)log.Handed * settings.WindowFrames;

        public ReadResult Read(Span<float> frames)
        {
            // The sensing thread falls asleep meanwhile, as it does between a converter's windows.
            Thread.Sleep(1);
            if (log.IsWaiting || log.IsFull)
            {
                return log.IsWaiting ? ReadResult.Frames(0) : ReadResult.End;
            }

            _scene.Fill(frames);
            log.NoteLastFrame();
            return ReadResult.Frames(settings.WindowFrames);
        }

        public void Dispose()
        {
        }
    }
}
