using Ncc.Embedded.Core.Detection;

namespace Ncc.Embedded.Core.Backgrounds;

/// <summary>Tells the user, once each, of the things that the background cannot tell apart.</summary>
internal sealed class BackgroundWarnings
{
    // Longer than most transmissions: this many windows and frames, and this many seconds too if the rate is known.
    private const int LastingWindows = 256;
    private const double LastingFrames = 1 << 18;
    private const double LastingSeconds = 30;

    // A run that ends sooner is judged at its end, if it has at least this many windows.
    private const int ShortRunWindows = 16;

    private readonly Queue<string> _waiting = new(4 + (2 * Limits.MaxAntennas));
    private readonly long _lastingWindows;
    private long _windows, _raisedWindows;
    private bool _wasIdle;

    private string? _raised =
        "The whole band, or its mean, stays raised. That is a transmitter, or a change in the receiver such as more gain, "
        + "and it counts as occupied for as long as it lasts. If it is the receiver, restart the node (and calibrate again "
        + "if it has a calibration), or use --forget-after.";

    private string? _neverIdle =
        "The band was never idle so far, so its noise was not learned. If no transmitter was on, the receiver's own noise "
        + "looks like one: run `ncc-node calibrate` on it. If one is always on, name the channels to watch with --channel.";

    private string? _spur =
        "A steady tone that was there from the start, and is weaker than the noise, was taken for a spur of the receiver; "
        + "the summary lists it. If it is a beacon, calibrate while it is off, or name its channel.";

    public BackgroundWarnings(DetectorSettings settings)
    {
        double frames = Math.Max(LastingFrames, (LastingSeconds * settings.RateHz) ?? 0);
        _lastingWindows = (long)Math.Max(LastingWindows, frames / settings.WindowFrames);
    }

    public string? Take() => _waiting.TryDequeue(out string? warning) ? warning : null;

    public void RaiseOnce(ref string? warning, bool isDue)
    {
        if (isDue && warning is not null)
        {
            _waiting.Enqueue(warning);
            warning = null;
        }
    }

    public void Add(bool isIdle, bool isRaised, bool hasGuessedSpurs)
    {
        (_windows, _wasIdle, _raisedWindows) = (_windows + 1, _wasIdle || isIdle, isRaised ? _raisedWindows + 1 : 0);
        RaiseOnce(ref _raised, _raisedWindows >= _lastingWindows);
        RaiseOnce(ref _neverIdle, !_wasIdle && _windows >= _lastingWindows);
        RaiseOnce(ref _spur, hasGuessedSpurs && isIdle);
    }

    /// <summary>The run has ended.</summary>
    public void Finish()
    {
        RaiseOnce(ref _raised, _raisedWindows >= Math.Max(ShortRunWindows, _windows / 4));
        RaiseOnce(ref _neverIdle, !_wasIdle && _windows >= ShortRunWindows);
    }
}
