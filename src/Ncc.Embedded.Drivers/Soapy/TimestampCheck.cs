using Ncc.Embedded.Drivers.Linux;

namespace Ncc.Embedded.Drivers.Soapy;

/// <summary>Finds gaps from the time stamps of blocks, which is the only way in which a LimeSDR shows an overflow.</summary>
/// <remarks>
/// Stamps are believed only after several blocks have followed each other exactly. SoapyRTLSDR's never do: it counts bytes
/// for samples, so they run twice as fast from block to block, and rightly only between the fragments of one block.
/// </remarks>
internal sealed class TimestampCheck
{
    private const int BlocksToTrust = 4;

    // Stamps are rounded to nanoseconds, and a module may count at a rate a little off the one that it reports.
    private const double ToleranceFrames = 1.5;
    private const double ToleranceShare = 1e-3;

    private long? _lastNs;
    private int _lastFrames;
    private bool _wasFragment;
    private int _exactBlocks;

    /// <summary>The next block is known not to follow the last.</summary>
    public void Restart() => _lastNs = null;

    public bool FindsGap(int frames, int flags, long timeNs, double rateHz)
    {
        long? stampNs = (flags & SoapyDevice.HasTime) != 0 ? timeNs : null;
        double? errorFrames = ((stampNs - _lastNs) * rateHz / 1e9) - _lastFrames;
        bool jumps = Math.Abs(errorFrames ?? 0) > ToleranceFrames + (ToleranceShare * _lastFrames);
        bool isTrusted = _exactBlocks >= BlocksToTrust;
        if (!isTrusted && errorFrames is not null && !_wasFragment)
        {
            _exactBlocks = jumps ? 0 : _exactBlocks + 1;
        }

        (_lastNs, _lastFrames, _wasFragment) = (stampNs, frames, (flags & SoapyDevice.MoreFragments) != 0);
        return isTrusted && jumps;
    }
}
