using Ncc.Embedded.Core.Backgrounds;
using Ncc.Embedded.Core.Channels.Bank;
using Ncc.Embedded.Core.Detection;

namespace Ncc.Embedded.Core.Channels;

/// <summary>The test of a run with named channels. The false-alarm probability is each channel's, over all its evidence.</summary>
internal sealed class ChannelTest : IOccupancyTest
{
    // Under noise, power and correlation are independent. In an array they hear about equally well; a lone antenna's line is
    // there for the signal that has been on since the start.
    private const double ArrayShare = 0.5, LoneShare = 0.1;

    // A run that is shorter says nothing about a channel that was never idle.
    private const int LeastWindows = 16;

    private readonly FilterBank _bank;
    private readonly ChannelJudge _judge;
    private readonly BackgroundWarnings _raised;
    private readonly bool _hasBackground;
    private readonly bool[] _wasIdle;
    private long _windows;

    private string? _neverIdle = "A channel was never idle, so its noise was not learned. If no transmitter was on in it, the "
        + "receiver has a strong spur or a hump in its noise there: tune elsewhere, or run `ncc-node calibrate`.";

    private string? _spur = "A steady tone that was in a channel from the start, and is weaker than that channel's noise, was taken "
        + "for a spur of the receiver; the summary lists it. If it is a beacon, give it a narrower channel.";

    /// <param name="channels">At least one.</param>
    /// <param name="centerHz">The source's, if it is known.</param>
    /// <param name="settings">The source's sizes and the detector. Its background decides whether the floors have a say.</param>
    /// <param name="forgetWindows">A channel that is busy for this many windows running is learned anew.</param>
    /// <exception cref="BadInputException">A channel does not fit the band or the window, or a setting is out of range.</exception>
    public ChannelTest(
        IReadOnlyList<Channel> channels, double? centerHz, DetectorSettings settings, long forgetWindows = long.MaxValue)
    {
        settings.Validate();
        (Antennas, WindowFrames, _hasBackground) = (settings.Antennas, settings.WindowFrames, settings.HasBackground);
        var layout = new BankLayout(ChannelWindow.Place(channels, settings.RateHz, centerHz, WindowFrames), Antennas, WindowFrames);
        double whole = settings.FalseAlarmProbability, share = Antennas > 1 ? ArrayShare : LoneShare;
        double own = _hasBackground ? Math.Max(Limits.MinFalseAlarmProbability, share * whole) : whole;
        _bank = new FilterBank(layout, settings with { FalseAlarmProbability = own });
        _judge = new ChannelJudge(
            layout, settings with { FalseAlarmProbability = 1 - ((1 - whole) / (1 - (share * whole))) }, forgetWindows);
        _raised = new BackgroundWarnings(settings);
        _wasIdle = new bool[channels.Count];

        Channel narrowest = channels.MinBy(channel => channel.WidthHz)!;
        Detector = _bank.DetectorOf(channels.ToList().IndexOf(narrowest));
        string?[] warnings =
        [
            ChannelWindow.Warning(channels, settings.RateHz!.Value, WindowFrames),
            .. Detector.Warnings.Where(_ => !_hasBackground)
                .Select(text => $"Channel {narrowest.Name} has a window of {Detector.WindowFrames} frames of its own. {text}"),
        ];
        Warnings = [.. warnings.OfType<string>()];
    }

    /// <summary>That of the narrowest channel.</summary>
    public Detector Detector { get; }

    public int Antennas { get; }

    public int WindowFrames { get; }

    public double Threshold => (float)Detector.Threshold;

    /// <summary>What the settings alone give cause for, in place of the detector's own.</summary>
    public IReadOnlyList<string> Warnings { get; }

    public ReadOnlySpan<ChannelDecision> Channels => _judge.Decisions;

    public ReadOnlySpan<LearnedSpur> Spurs => _judge.Spurs;

    public Verdict Test(ReadOnlySpan<float> window, bool mayLearn)
    {
        _bank.Measure(window);
        Verdict verdict = _judge.Decide(_bank, mayLearn);
        if (_hasBackground && double.IsFinite(verdict.Decision.Statistic))
        {
            Watch();
        }

        return verdict;
    }

    /// <summary>Nothing runs on from one window into the next.</summary>
    public void Restart()
    {
    }

    public void Finish()
    {
        _raised.Finish();
        for (int channel = 0; channel < _wasIdle.Length; channel++)
        {
            _raised.RaiseOnce(ref _neverIdle, _windows >= LeastWindows && !_wasIdle[channel] && _judge.IsUnlearned(channel));
        }
    }

    public string? TakeWarning() => _raised.Take();

    private void Watch()
    {
        _windows++;
        _raised.Add(isIdle: true, _judge.IsRaised, hasGuessedSpurs: false);
        _raised.RaiseOnce(ref _spur, !Spurs.IsEmpty);
        for (int channel = 0; channel < _wasIdle.Length; channel++)
        {
            _wasIdle[channel] |= !Channels[channel].Detected;
        }
    }
}
