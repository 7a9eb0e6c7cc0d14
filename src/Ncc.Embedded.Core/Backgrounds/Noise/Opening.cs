using System.Numerics;

namespace Ncc.Embedded.Core.Backgrounds.Noise;

/// <summary>
/// The morphological opening of a PSD: it cuts off whatever is narrower than a width, and keeps slopes and edges.
/// </summary>
internal sealed class Opening(int cells)
{
    private readonly float[] _padded = new float[(2 * cells) + Vector<float>.Count], _rims = new float[cells];

    /// <summary>Half the width that goes with a share of the band. A tone fills five cells, so it is at least two.</summary>
    public int ReachOf(double share) => Math.Max(2, (int)Math.Round(share * cells / 2));

    /// <summary>An erosion and then a dilation, in place.</summary>
    public void Apply(Span<float> values, int reach)
    {
        Slide(values, reach, sign: -1);
        Dilate(values, reach);
    }

    /// <summary>
    /// The closing, which fills the valleys that are narrower than a width. A slope down to the band's edge stays.
    /// </summary>
    public void Close(Span<float> values, int reach)
    {
        Span<float> rims = _rims;
        values.CopyTo(rims);
        for (int cell = cells - 2; cell >= 0; cell--)
        {
            rims[cell] = Math.Max(rims[cell], rims[cell + 1]);
        }

        float left = 0;
        for (int cell = 0; cell < cells; cell++)
        {
            rims[cell] = Math.Min(rims[cell], left = Math.Max(left, values[cell]));
        }

        Dilate(values, reach);
        Slide(values, reach, sign: -1);
        for (int cell = 0; cell < cells; cell++)
        {
            values[cell] = Math.Min(values[cell], rims[cell]);
        }
    }

    /// <summary>Gives each cell the highest value within reach.</summary>
    public void Dilate(Span<float> values, int reach) => Slide(values, reach, sign: 1);

    // The highest of 2w cells is the higher of two overlapping or adjacent stretches of w.
    private void Slide(Span<float> values, int reach, float sign)
    {
        Span<float> padded = _padded;
        for (int cell = 0; cell < cells; cell += Vector<float>.Count)
        {
            (new Vector<float>(values[cell..]) * sign).CopyTo(padded[(reach + cell)..]);
        }

        // The band's two ends meet.
        padded.Slice(cells, reach).CopyTo(padded);
        padded.Slice(reach, reach).CopyTo(padded[(reach + cells)..]);
        for (int width = 1, whole = (2 * reach) + 1, step; width < whole; width += step)
        {
            step = Math.Min(width, whole - width);
            for (int at = 0; at + width + step < cells + whole; at += Vector<float>.Count)
            {
                Vector.MaxNative(new Vector<float>(padded[at..]), new Vector<float>(padded[(at + step)..])).CopyTo(padded[at..]);
            }
        }

        for (int cell = 0; cell < cells; cell += Vector<float>.Count)
        {
            (new Vector<float>(padded[cell..]) * sign).CopyTo(values[cell..]);
        }
    }
}
