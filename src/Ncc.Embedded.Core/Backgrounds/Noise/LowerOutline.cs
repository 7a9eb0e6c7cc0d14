using Ncc.Embedded.Core.Backgrounds.Measuring;
using Ncc.Embedded.Core.Kernels;

namespace Ncc.Embedded.Core.Backgrounds.Noise;

/// <summary>
/// Lets noise back into a floor that is too low. A cell that stands out starts again if it is no louder than it was before a recent
/// fall, or than the rims of a valley that it lies in.
/// </summary>
internal sealed class LowerOutline(SegmentPlan plan, TrendGate gate)
{
    // A gain that falls by this much (0.8 dB) may be a signal that ends, and the shape that shows next is then the true one.
    private const double Fall = 1.2;
    private const int FallWindows = 16;

    // A fall over this share of the band may be the receiver's, and come back. A narrower one was a transmitter. A valley that is
    // narrower, and 1 dB deep, is a mistake of the floor's, unless the noise has it too.
    private const double WideShare = 1.0 / 3;
    private const float ValleyDepth = 1.25f;

    // A busy stretch of this share of the band may come up to the top of the free cells, by 3 dB at most.
    private const double RestShare = 1.0 / 4;
    private const float MostUnderTop = 2;

    // Humps that are narrower than this make no rim.
    private const double RimShare = 1.0 / 16;

    private readonly Opening _opening = new(plan.Cells);
    private readonly Trend[] _trends = new Trend[plan.Cells];
    private readonly float[] _reference = new float[plan.Cells];

    /// <summary>Takes the factor by which the gain has fallen since the last block.</summary>
    public static void FollowGain(FloorCells floor, double fall)
    {
        // The former floor is kept in the samples' units, so it rises on the floor's scale as the gain falls.
        Cells.Scale(floor.Former, floor.Age > floor.FormerUntil ? 0 : fall);
        for (int cell = 0; cell < floor.Count && fall > Fall; cell++)
        {
            bool isFree = floor.States[cell] == CellState.Free;
            floor.Former[cell] = Math.Max(floor.Former[cell], isFree ? (float)(fall * floor.Shape[cell]) : 0);
            floor.FormerUntil = Math.Max(floor.FormerUntil, floor.Age + FallWindows);
        }
    }

    /// <summary>Takes a block in which not all is steady.</summary>
    /// <param name="floor">Its cells that are let in become guesses.</param>
    /// <param name="block">On the floor's scale.</param>
    /// <param name="windows">The windows in each of its cells.</param>
    /// <param name="trends">How it lies to the floor.</param>
    public void LetIn(FloorCells floor, ReadOnlySpan<float> block, ReadOnlySpan<float> windows, ReadOnlySpan<Trend> trends)
    {
        (bool mayComeBack, double fallen, double passband) = (false, 0, 0);
        for (int cell = 0; cell < block.Length; cell++)
        {
            double share = floor.Shape[cell] / (floor.Shape[cell] + NoiseSettings.Loading);
            (fallen, passband) = (fallen + (trends[cell] == Trend.Lower ? share : 0), passband + share);
            _reference[cell] = Math.Max(floor.Shape[cell], floor.Allowed(cell));
            mayComeBack |= trends[cell] == Trend.Higher && floor.IsOpen(cell);
        }

        if (mayComeBack)
        {
            gate.Compare(block, windows, _reference, floor.Windows, _trends);
        }

        for (int cell = 0; cell < block.Length && mayComeBack; cell++)
        {
            bool isBack = trends[cell] == Trend.Higher && _trends[cell] != Trend.Higher && floor.IsOpen(cell);
            floor.States[cell] = isBack ? CellState.Guessed : floor.States[cell];
        }

        // A wide fall is remembered for as long as the floor had stood.
        for (int cell = 0; cell < block.Length && fallen >= WideShare * passband; cell++)
        {
            floor.Former[cell] = trends[cell] == Trend.Lower ? _reference[cell] : floor.Former[cell];
            floor.FormerUntil = Math.Max(floor.FormerUntil, 2 * floor.Age);
        }
    }

    /// <summary>Gives each busy cell that lies in a valley the height of its rims.</summary>
    public void FindValleys(FloorCells floor)
    {
        Array.Clear(floor.Rims);
        if (!floor.HasSignal)
        {
            return;
        }

        Cells.Smooth(floor.Shape, 1, _reference);
        _opening.Apply(_reference, _opening.ReachOf(RimShare));
        LevelWithTop(floor);
        _opening.Close(_reference, _opening.ReachOf(WideShare));
        for (int cell = 0; cell < floor.Count; cell++)
        {
            bool isValley = floor.States[cell] == CellState.Busy && _reference[cell] > ValleyDepth * floor.Shape[cell];
            floor.Rims[cell] = Math.Max(floor.Rims[cell], isValley ? _reference[cell] : 0);
        }
    }

    // When a weak signal that was learned ends, the gain can settle on its cells, and then all the rest of the band stands out.
    private void LevelWithTop(FloorCells floor)
    {
        for (int cell = 0; cell < floor.Count; cell++)
        {
            floor.Rims[cell] = floor.States[cell] == CellState.Free ? _reference[cell] : 0;
        }

        _opening.Apply(floor.Rims, _opening.ReachOf(RimShare));
        float top = Peaks.Highest(floor.Rims);
        for (int cell = 0; cell < floor.Count; cell++)
        {
            floor.Rims[cell] = floor.States[cell] == CellState.Busy ? 1 : 0;
        }

        _opening.Apply(floor.Rims, _opening.ReachOf(RestShare));
        for (int cell = 0; cell < floor.Count; cell++)
        {
            floor.Rims[cell] *= top > TrendGate.Tolerance * _reference[cell] ? Math.Min(top, MostUnderTop * _reference[cell]) : 0;
        }
    }
}
