using Ncc.Embedded.Core.Backgrounds.Measuring;
using Ncc.Embedded.Core.Kernels;

namespace Ncc.Embedded.Core.Backgrounds.Noise;

/// <summary>Lets noise back into a floor that is too low, which would otherwise stay busy for ever.</summary>
/// <remarks>
/// A cell that stands out starts again if it is no louder than it was just before the gain fell. So does one that makes no hump
/// in the PSD, and is no louder than one of its rims:
/// <list type="bullet">
/// <item>what it held before it fell, since the noise may come back;</item>
/// <item>the floor on both sides, if it lies in a valley;</item>
/// <item>the floor at its mirror frequency, since a receiver's filter is about symmetric;</item>
/// <item>if a quarter of the band is busy with it, the top of the free cells, or the floor at the usual level.</item>
/// </list>
/// </remarks>
internal sealed class LowerOutline(SegmentPlan plan, TrendGate gate)
{
    // A gain that falls by this much (0.8 dB) may be a signal that ends, and the shape that shows next is then the true one.
    private const double Fall = 1.2;
    private const int FallWindows = 16;

    // Humps and valleys are narrower than this share of the band.
    private const double WideShare = 1.0 / 3;

    // Peaks that are narrower than this make no rim.
    private const double RimShare = 1.0 / 16;

    // When a weak signal that was learned ends, the gain can settle on its cells, and then the rest of the band stands out. So a
    // busy stretch of this share may come up by as much as 3 dB.
    private const double RestShare = 1.0 / 4;
    private const float RestRise = 2;

    private readonly Opening _opening = new(plan.Cells);
    private readonly Trend[] _trends = new Trend[plan.Cells];
    private readonly float[] _level = new float[plan.Cells], _scratch = new float[plan.Cells];

    /// <summary>Takes the factor by which the gain has fallen since the last block.</summary>
    public static void FollowGain(FloorCells floor, double fall)
    {
        // The former floor is kept in the samples' units, so it rises on the floor's scale as the gain falls.
        Cells.Scale(floor.Former, floor.Age > floor.FormerUntil ? 0 : fall);
        Cells.Scale(floor.Ended, floor.Age > floor.EndedUntil ? 0 : 1);
        for (int cell = 0; cell < floor.Count && fall > Fall; cell++)
        {
            bool isFree = floor.States[cell] == CellState.Free;
            floor.Former[cell] = Math.Max(floor.Former[cell], isFree ? (float)(fall * floor.Shape[cell]) : 0);
            floor.FormerUntil = Math.Max(floor.FormerUntil, floor.Age + FallWindows);
        }
    }

    /// <summary>A PSD without its humps. It is valid until the next call.</summary>
    public ReadOnlySpan<float> FootOf(ReadOnlySpan<float> psd)
    {
        // The dilation gives a filter's shoulders back what the smoothing took.
        int blur = Math.Max(1, psd.Length / 64);
        Cells.Smooth(psd, blur, _scratch);
        _opening.Apply(_scratch, _opening.ReachOf(WideShare));
        _opening.Dilate(_scratch, blur);
        return _scratch;
    }

    /// <summary>Takes a block in which not all is steady.</summary>
    /// <param name="floor">Its cells that are let in become guesses.</param>
    /// <param name="block">On the floor's scale.</param>
    /// <param name="windows">The windows in each of its cells.</param>
    /// <param name="trends">How it lies to the floor.</param>
    public void LetIn(FloorCells floor, ReadOnlySpan<float> block, ReadOnlySpan<float> windows, ReadOnlySpan<Trend> trends)
    {
        bool mayComeBack = false;
        for (int cell = 0; cell < block.Length; cell++)
        {
            mayComeBack |= trends[cell] == Trend.Higher && floor.IsOpen(cell);
            if (trends[cell] == Trend.Lower)
            {
                // A fall is remembered for as long as the floor had stood.
                (floor.Ended[cell], floor.EndedUntil) = (Math.Max(floor.Ended[cell], floor.Shape[cell]), 2 * floor.Age);
            }
        }

        if (mayComeBack)
        {
            Reopen(floor, block, windows, trends);
        }
    }

    /// <summary>Gives each busy cell the highest of its rims, if that is over it by more than the gate's tolerance.</summary>
    /// <param name="floor">A floor that has changed.</param>
    /// <param name="usual">The usual level over the present gain, or infinity if a wide rise is known to be noise.</param>
    public void FindRims(FloorCells floor, double usual)
    {
        Span<float> rims = floor.Rims;
        rims.Clear();
        if (!floor.HasSignal)
        {
            return;
        }

        Cells.Smooth(floor.Shape, 1, _level);
        _opening.Apply(_level, _opening.ReachOf(RimShare));
        for (int cell = 0; cell < floor.Count; cell++)
        {
            _scratch[cell] = floor.States[cell] == CellState.Free ? _level[cell] : 0;
            rims[cell] = floor.States[cell] == CellState.Busy ? 1 : 0;
        }

        _opening.Apply(_scratch, _opening.ReachOf(RimShare));
        _opening.Apply(rims, _opening.ReachOf(RestShare));
        float top = Peaks.Highest(_scratch);
        _level.CopyTo(_scratch, 0);
        _opening.Close(_scratch, _opening.ReachOf(WideShare));
        for (int cell = 0; cell < floor.Count; cell++)
        {
            float rest =
                rims[cell] * _level[cell] * (float)Math.Min(Math.Max(top / (_level[cell] + float.Epsilon), usual), RestRise);
            float mirror = _level[Math.Min(floor.Count - cell, floor.Count - 1)];
            float rim = Math.Max(Math.Max(rest, mirror), Math.Max(_scratch[cell], floor.Ended[cell]));
            rims[cell] = floor.States[cell] == CellState.Busy && rim > TrendGate.Tolerance * _level[cell] ? rim : 0;
        }
    }

    private void Reopen(FloorCells floor, ReadOnlySpan<float> block, ReadOnlySpan<float> windows, ReadOnlySpan<Trend> trends)
    {
        ReadOnlySpan<float> foot = FootOf(block);
        Span<float> allowed = _level;
        for (int cell = 0; cell < block.Length; cell++)
        {
            float rim = Math.Min(floor.Rims[cell], foot[cell]);
            rim = rim > TrendGate.Tolerance * floor.Shape[cell] ? rim : 0;
            allowed[cell] = Math.Max(floor.Shape[cell], Math.Max(floor.Former[cell], rim));
        }

        gate.Compare(block, windows, allowed, floor.Windows, _trends);
        for (int cell = 0; cell < block.Length; cell++)
        {
            bool isBack = trends[cell] == Trend.Higher && _trends[cell] != Trend.Higher && allowed[cell] > floor.Shape[cell];
            floor.States[cell] = isBack ? CellState.Guessed : floor.States[cell];
        }
    }
}
