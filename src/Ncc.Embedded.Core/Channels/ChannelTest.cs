using Ncc.Embedded.Core.Backgrounds;
using Ncc.Embedded.Core.Channels.Bank;
using Ncc.Embedded.Core.Detection;

namespace Ncc.Embedded.Core.Channels;

/// <summary>The test of named channels. The false-alarm probability is each channel's, over all its evidence.</summary>
internal sealed class ChannelTest : IOccupancyTest
{
    // Under noise, power and correlation are independent. In an array they hear about equally well; a lone antenna's line is
    // there for the signal that has been on since the start.
    private const double ArrayShare = 0.5, LoneShare = 0.1;

    // A channel that was never idle is pointed out after the second count of windows, or at the end of a run of the first.
    private const int LeastWindows = 16, LastingWindows = 4096;

    private readonly Func<FilterBank> _newBank;
    private readonly FilterBank _bank;
    private readonly ChannelJudge _judge;
    private readonly BackgroundWarnings _warnings;
    private readonly bool _hasBackground;
    private readonly bool[] _wasIdle;

    // One for each channel, since no text may be made while running. Only the first that is due is given.
    private readonly string?[] _neverIdle;
    private long _windows;

    private string? _spur = "A steady tone that was in a channel from the start, and is weaker than the channel's noise, was "
        + "taken for a spur of the receiver; the summary lists it. If it is a beacon, give it a narrower channel.";

    /// <param name="channels">At least one.</param>
    /// <param name="centerHz">The source's, if it is known.</param>
    /// <param name="settings">The source's sizes and the detector. Its background decides whether the floors have a say.</param>
    /// <param name="forgetWindows">A channel that is busy for this many windows running is learned anew.</param>
    /// <exception cref="BadInputException">A channel does not fit the band or the window, or a setting is wrong.</exception>
    public ChannelTest(
        IReadOnlyList<Channel> channels, double? centerHz, DetectorSettings settings, long forgetWindows = long.MaxValue)
    {
        settings.Validate();
        (Antennas, WindowFrames, _hasBackground) = (settings.Antennas, settings.WindowFrames, settings.HasBackground);
        (double, double)[] placed = ChannelWindow.Place(channels, settings.RateHz, centerHz, WindowFrames);
        var layout = new BankLayout(placed, Antennas, WindowFrames);
        double whole = settings.FalseAlarmProbability, share = Antennas > 1 ? ArrayShare : LoneShare;
        double own = _hasBackground ? Math.Max(Limits.MinFalseAlarmProbability, share * whole) : whole;
        ChannelCalibration? calibration = settings.Calibration is null ? null : new(settings.Calibration);
        _newBank = () => new FilterBank(layout, settings with { FalseAlarmProbability = own, Calibration = calibration?.Filter });
        _bank = _newBank();
        double rest = 1 - ((1 - whole) / (1 - (share * whole)));
        _judge = new ChannelJudge(layout, settings with { FalseAlarmProbability = rest }, calibration, forgetWindows);
        _warnings = new BackgroundWarnings(settings);
        _wasIdle = new bool[channels.Count];
        _neverIdle = [.. channels.Select(channel =>
            $"Channel {channel.Name} was never idle, so its noise was not learned. If no transmitter was on in it, the receiver "
            + "has a strong spur or a hump in its noise there: tune so that it falls elsewhere.")];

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
        return Decide(_bank, mayLearn);
    }

    public IWindowMeasurer CreateMeasurer(int places) => new Measurer(this, places);

    /// <summary>Nothing runs on from one window into the next.</summary>
    public void Restart()
    {
    }

    public void Finish()
    {
        _warnings.Finish();
        WarnIfNeverIdle();
    }

    public string? TakeWarning() => _warnings.Take();

    private Verdict Decide(FilterBank bank, bool mayLearn)
    {
        Verdict verdict = _judge.Decide(bank, mayLearn);
        if (_hasBackground && double.IsFinite(verdict.Decision.Statistic))
        {
            Watch();
        }

        return verdict;
    }

    private void Watch()
    {
        _windows++;
        _warnings.Add(isIdle: true, _judge.IsRaised, hasGuessedSpurs: false);
        _warnings.RaiseOnce(ref _spur, !Spurs.IsEmpty);
        for (int channel = 0; channel < _wasIdle.Length; channel++)
        {
            _wasIdle[channel] |= !Channels[channel].Detected;
        }

        if (_windows == LastingWindows)
        {
            WarnIfNeverIdle();
        }
    }

    private void WarnIfNeverIdle()
    {
        for (int channel = 0; channel < _wasIdle.Length && _windows >= LeastWindows; channel++)
        {
            if (!_wasIdle[channel] && _judge.IsUnlearned(channel))
            {
                _warnings.RaiseOnce(ref _neverIdle[channel], isDue: true);
                Array.Clear(_neverIdle);
                return;
            }
        }
    }

    private sealed class Measurer(ChannelTest test, int places) : IWindowMeasurer
    {
        private readonly FilterBank[] _banks = [.. Enumerable.Range(0, places).Select(_ => test._newBank())];

        public void Measure(int place, ReadOnlySpan<float> window, ReadOnlySpan<float> history) => _banks[place].Measure(window);

        public Verdict Test(int place, ReadOnlySpan<float> window, bool mayLearn) => test.Decide(_banks[place], mayLearn);
    }
}
