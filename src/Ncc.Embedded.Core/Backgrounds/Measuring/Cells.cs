using System.Numerics;
using System.Runtime.InteropServices;

namespace Ncc.Embedded.Core.Backgrounds.Measuring;

/// <summary>Arithmetic on the cells of a PSD.</summary>
internal static class Cells
{
    /// <summary>
    /// The whole vectors of a span. A PSD has at least sixteen cells and a power of two, so it leaves none over.
    /// </summary>
    public static Span<Vector<float>> Vectors(Span<float> cells) => MemoryMarshal.Cast<float, Vector<float>>(cells);

    public static ReadOnlySpan<Vector<float>> Vectors(ReadOnlySpan<float> cells) =>
        MemoryMarshal.Cast<float, Vector<float>>(cells);

    public static float Mean(ReadOnlySpan<float> cells) => Sum(cells) / cells.Length;

    public static float Sum(ReadOnlySpan<float> cells)
    {
        Vector<float> sums = default;
        foreach (Vector<float> values in Vectors(cells))
        {
            sums += values;
        }

        float sum = Vector.Sum(sums);
        for (int cell = cells.Length & -Vector<float>.Count; cell < cells.Length; cell++)
        {
            sum += cells[cell];
        }

        return sum;
    }

    public static float Dot(ReadOnlySpan<float> left, ReadOnlySpan<float> right)
    {
        ReadOnlySpan<Vector<float>> a = Vectors(left), b = Vectors(right)[..a.Length];
        Vector<float> sums = default;
        for (int at = 0; at < a.Length; at++)
        {
            sums += a[at] * b[at];
        }

        float sum = Vector.Sum(sums);
        for (int cell = left.Length & -Vector<float>.Count; cell < left.Length; cell++)
        {
            sum += left[cell] * right[cell];
        }

        return sum;
    }

    public static void Scale(Span<float> cells, double factor)
    {
        foreach (ref Vector<float> values in Vectors(cells))
        {
            values *= (float)factor;
        }
    }

    /// <summary>The mean of the cells within reach of each cell. The target may not be the source.</summary>
    public static void Smooth(ReadOnlySpan<float> cells, int reach, Span<float> means)
    {
        (double sum, int count) = (0, 0);
        for (int cell = -reach; cell < cells.Length; cell++)
        {
            (sum, count) = cell + reach < cells.Length ? (sum + cells[cell + reach], count + 1) : (sum, count);
            if (cell >= 0)
            {
                means[cell] = (float)Math.Max(0, sum / count);
                (sum, count) = cell >= reach ? (sum - cells[cell - reach], count - 1) : (sum, count);
            }
        }
    }
}
