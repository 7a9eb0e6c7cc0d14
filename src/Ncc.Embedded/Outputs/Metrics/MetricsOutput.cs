using Ncc.Embedded.Core;
using Ncc.Embedded.Core.Sensing;
using Ncc.Embedded.Drivers.Linux;
using Ncc.Embedded.Drivers.Outputs;

namespace Ncc.Embedded.Outputs.Metrics;

internal sealed record MetricsSettings(string Path, string NodeName, int PeriodMs = 5000);

/// <summary>Replaces a Prometheus text file each period, and whenever the node goes into or out of fault.</summary>
internal sealed class MetricsOutput : BackgroundOutput, IOutput
{
    private readonly ReplacedFile _file;
    private readonly MetricsText _text;
    private readonly ChannelLevels _levels = new();
    private readonly TimeSpan _period;
    private readonly string _failureNotice;
    private StateCounts _counted;
    private double _occupancy = double.NaN;
    private int _windowFrames;
    private long _writtenTimestamp;
    private bool _wasSensing;
    private bool _isFailing;

    public MetricsOutput(MetricsSettings settings, RunContext run)
        : base(run)
    {
        LinuxBoard.RequireLinux($"The metrics file {settings.Path}");
        _file = new ReplacedFile(settings.Path);
        _text = new MetricsText(settings.NodeName, run);
        _period = TimeSpan.FromMilliseconds(settings.PeriodMs);
        _failureNotice = $"{settings.Path}: the metrics cannot be written. Sensing goes on.";
        // A full disk is no mistake in the profile, and no reason not to sense.
        if (WriteFile(WindowReport.Faulted(FaultCause.Starting)) is int errno and not (0 or Errno.NoSpace))
        {
            throw new BadInputException(
                $"{settings.Path}: {Errno.Describe(errno)}. Choose a folder that exists and may be written.");
        }

        // A longer file is written less often while a fault flickers.
        Start("metrics", pauseMs: 100 + (run.Channels.Count / 4));
    }

    public void Begin(SourceInfo source, int windowFrames) => _windowFrames = windowFrames;

    public override void Write(in WindowReport report, ReadOnlySpan<float> samples)
    {
        _levels.MeasureIfDue(samples, _windowFrames, report.WasJudged ? Run.Background?.Background : null);
        base.Write(report, samples);
    }

    protected override void Offer(in WindowReport newest)
    {
        bool isNews = (newest.State != ChannelState.Fault) != _wasSensing || newest.Fault == FaultCause.Stopped;
        if (!isNews && Run.Time.GetElapsedTime(_writtenTimestamp) < _period)
        {
            return;
        }

        bool hasFailed = WriteFile(newest) != 0;
        if (hasFailed && !_isFailing)
        {
            Run.Notices.Post(_failureNotice);
        }

        _isFailing = hasFailed;
    }

    private int WriteFile(in WindowReport newest)
    {
        var counts = StateCounts.Of(Run.Totals);
        _wasSensing = newest.State != ChannelState.Fault;
        // A window may be longer than the period, and then the last figures stand.
        _occupancy = !_wasSensing ? double.NaN : counts == _counted ? _occupancy : counts.Since(_counted).Occupancy;
        _counted = counts;
        _writtenTimestamp = Run.Time.GetTimestamp();
        ReadOnlySpan<ChannelLevel> levels = _levels.Take(keepsOld: _wasSensing);
        return _file.Replace(_text.Write(_wasSensing, _occupancy, levels, _levels.Noise));
    }
}
