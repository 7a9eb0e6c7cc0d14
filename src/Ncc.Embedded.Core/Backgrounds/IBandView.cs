namespace Ncc.Embedded.Core.Backgrounds;

/// <summary>
/// The whole band in the window that was last judged, beside the noise that was learned. Only the sensing thread may read it.
/// Bin k lies at (k − Bins / 2) / Bins cycles per frame. White noise of power P gives P in every bin.
/// </summary>
internal interface IBandView
{
    int Antennas { get; }

    int Bins { get; }

    /// <summary>The window over the floor, averaged over the antennas. Noise gives 1 in each bin.</summary>
    ReadOnlySpan<float> Ratio { get; }

    /// <summary>The tones that are taken for the receiver's own.</summary>
    ReadOnlySpan<LearnedSpur> Spurs { get; }

    /// <summary>The window's spectrum, less DC and the spurs.</summary>
    ReadOnlySpan<float> Power(int antenna);

    /// <summary>The spectrum that noise alone would have given.</summary>
    ReadOnlySpan<float> Floor(int antenna);

    /// <summary>The mean of <see cref="Ratio"/> over adjacent bins that noise exceeds with this probability.</summary>
    double RatioQuantile(int bins, double probability);
}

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
