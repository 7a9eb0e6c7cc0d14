using Ncc.Embedded.Core.Backgrounds;

namespace Ncc.Embedded.Core.Channels.Bank;

/// <summary>What one antenna's amplitude in one window proves of its noise, whatever its spectrum looks like.</summary>
/// <param name="Power">The window's power, about its mean.</param>
/// <param name="Pause">The power of its quietest pause, or infinity.</param>
/// <param name="Ripple">The most noise that an envelope as steady as this can carry, or infinity.</param>
internal readonly record struct NoiseBound(double Power, double Pause, double Ripple)
{
    public static NoiseBound None => new(0, double.PositiveInfinity, double.PositiveInfinity);

    /// <summary>A bank does not know whether a window follows on, so any may open with a filter's start.</summary>
    public static NoiseBound Of(
        AmplitudeProfile profile, ReadOnlySpan<float> window, ReadOnlySpan<float> dc, int antenna, double power)
    {
        // Noise that toggles between two codes has one amplitude too.
        double share = profile.NoiseShare(window, dc, antenna);
        bool isSteady = share < 1 && profile.Step(window, antenna) <= Math.Sqrt(power / 2);
        return new NoiseBound(
            power, profile.Pause(window, dc, antenna, power, isFirst: true), isSteady ? share * power : double.PositiveInfinity);
    }
}
