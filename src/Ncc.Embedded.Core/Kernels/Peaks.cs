using System.Numerics;

namespace Ncc.Embedded.Core.Kernels;

/// <summary>Finds the top of a spectrum.</summary>
internal static unsafe class Peaks
{
    /// <summary>The first place of the highest of one or more values. With a NaN among them it is any place.</summary>
    public static int IndexOfHighest(ReadOnlySpan<float> values)
    {
        fixed (float* start = values)
        {
            float highest = Highest(start, values.Length);
            int at = 0;
            while (at + Vector<float>.Count < values.Length && !Vector.EqualsAny(Vector.Load(start + at), new(highest)))
            {
                at += Vector<float>.Count;
            }

            while (at < values.Length - 1 && values[at] != highest)
            {
                at++;
            }

            return at;
        }
    }

    private static float Highest(float* value, int count)
    {
        float* end = value + count;
        float highest = *value;
        int step = 4 * Vector<float>.Count;
        if (count >= step)
        {
            Vector<float> tops = new(highest);
            for (; value + step <= end; value += step)
            {
                Vector<float> low = Vector.MaxNative(Vector.Load(value), Vector.Load(value + Vector<float>.Count));
                Vector<float> high = Vector.MaxNative(
                    Vector.Load(value + (2 * Vector<float>.Count)), Vector.Load(value + (3 * Vector<float>.Count)));
                tops = Vector.MaxNative(tops, Vector.MaxNative(low, high));
            }

            for (int lane = 0; lane < Vector<float>.Count; lane++)
            {
                highest = float.MaxNative(highest, tops[lane]);
            }
        }

        for (; value < end; value++)
        {
            highest = float.MaxNative(highest, *value);
        }

        return highest;
    }
}
