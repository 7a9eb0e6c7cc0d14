namespace Ncc.Embedded.Drivers.Simulation;

/// <summary>A steady tone that all antennas pick up from the receiver itself.</summary>
/// <param name="OffsetCycles">Its distance from the centre of the band in cycles per frame.</param>
/// <param name="LevelDb">Its power over that of the whole band's noise.</param>
internal readonly record struct SpurSettings(double OffsetCycles, double LevelDb);
