namespace Ncc.Embedded.Core.Channels.Floors;

/// <summary>
/// The most of a spectrum that can be a receiver's own noise, judged with no history. That noise is smooth, about symmetric
/// around 0 Hz, and fills at least 40% of the band. A morphological opening by that width removes every narrower plateau and
/// line, however many there are, and keeps a filter's roll-off, which only falls.
/// </summary>
internal sealed class SmoothFloor(int cells)
{
    public const double LeastPassband = 0.4;

    // Within the passband the noise may be domed: by a factor of four, over a top that is an eighth of the band wide.
    private const double DomeRise = 4;
    private const double DomeTop = 0.125;

    // A receiver's two sidebands differ by up to 1 dB.
    private const float Asymmetry = 1.25f;

    // A DC blocker leaves a notch, which is no gap between two signals.
    private const double NotchCycles = 0.01;

    private readonly float[] _eroded = new float[2 * cells];
    private readonly float[] _narrow = new float[cells];

    /// <summary>Replaces a spectrum by its smooth floor. Cell j lies at (j − J / 2) / J cycles per frame.</summary>
    public void Apply(Span<float> spectrum)
    {
        int middle = cells / 2, notch = (int)(NotchCycles * cells), passband = Math.Max(2, (int)(LeastPassband * cells));
        float beside = Math.Max(spectrum[middle - notch - 1], spectrum[middle + notch + 1]);
        spectrum.Slice(middle - notch, (2 * notch) + 1).Fill(beside);
        spectrum.CopyTo(_narrow);
        Open(_narrow, Math.Max(2, (int)(DomeTop * cells)));
        Open(spectrum, passband);
        float rise = (float)Math.Pow(DomeRise, 2.0 / passband);
        for (int away = passband / 2; away >= 0; away--)
        {
            (int below, int above) = (middle - away, middle + away);
            float outer = rise * Math.Min(spectrum[below - 1], spectrum[above + 1]);
            float dome = Math.Min(outer, Math.Min(_narrow[below], _narrow[above]));
            (spectrum[below], spectrum[above]) = (Math.Max(spectrum[below], dome), Math.Max(spectrum[above], dome));
        }

        for (int below = 1, above = cells - 1; below < above; below++, above--)
        {
            float most = Asymmetry * Math.Min(spectrum[below], spectrum[above]);
            (spectrum[below], spectrum[above]) = (Math.Min(spectrum[below], most), Math.Min(spectrum[above], most));
        }
    }

    // The highest of the minima of all stretches of this width that hold the cell. Each pass doubles the stretch.
    private void Open(Span<float> values, int width)
    {
        Span<float> padded = _eroded.AsSpan(0, cells + width - 1), least = padded[(width - 1)..];
        padded.Clear();
        values.CopyTo(least);
        for (int reach = 1; reach < width; reach *= 2)
        {
            for (int at = 0, step = Math.Min(reach, width - reach); at < cells; at++)
            {
                least[at] = at + step < cells ? float.MinNative(least[at], least[at + step]) : 0;
            }
        }

        for (int reach = 1; reach < width; reach *= 2)
        {
            for (int at = 0, step = Math.Min(reach, width - reach); at + step < padded.Length; at++)
            {
                padded[at] = float.MaxNative(padded[at], padded[at + step]);
            }
        }

        padded[..cells].CopyTo(values);
    }
}
