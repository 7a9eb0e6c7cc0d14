namespace Ncc.Embedded.Core;

/// <summary>The sizes and rates that every part of the node accepts.</summary>
internal static class Limits
{
    public const int MaxAntennas = 16;
    public const int MinWindowFrames = 16;
    public const int MaxWindowFrames = 1 << 20;
    public const double MinFalseAlarmProbability = 1e-12;
    public const double MaxFalseAlarmProbability = 0.5;
    public const double MaxHz = 1e12;
}
