namespace Ncc.Embedded.Core.Backgrounds.Spurs;

/// <summary>A steady tone of the receiver's own.</summary>
/// <param name="Cycles">Its offset from the centre in cycles per frame.</param>
/// <param name="LevelDb">Its power over that of the whole band's noise, averaged over the antennas.</param>
internal readonly record struct LearnedSpur(double Cycles, double LevelDb)
{
    public static LearnedSpur[] ByFrequency(ReadOnlySpan<LearnedSpur> spurs)
    {
        LearnedSpur[] sorted = [.. spurs];
        for (int at = 1; at < sorted.Length; at++)
        {
            for (int place = at; place > 0 && sorted[place].Cycles < sorted[place - 1].Cycles; place--)
            {
                (sorted[place], sorted[place - 1]) = (sorted[place - 1], sorted[place]);
            }
        }

        return sorted;
    }

    /// <summary>Their offsets and levels in words, in Hz if the rate is known.</summary>
    public static string Describe(LearnedSpur[] spurs, double? rateHz) =>
        string.Join(", ", Array.ConvertAll(spurs, spur => spur.Describe(rateHz)));

    private string Describe(double? rateHz) => rateHz is double rate
        ? FormattableString.Invariant($"{Cycles * rate:+0.#;-0.#} Hz at {LevelDb:F0} dB")
        : FormattableString.Invariant($"{Cycles:+0.0000;-0.0000} of the rate at {LevelDb:F0} dB");
}
