using Ncc.Embedded.Core.Kernels.Lanes;

namespace Ncc.Embedded.Core.Kernels.Filters;

/// <summary>
/// Turns frames of four or more channels into a plane for each channel, and back. The count of frames is a multiple of the
/// lanes. Channels go four at a time, and the last four may overlap those before.
/// </summary>
internal static unsafe class Transposer
{
    public static void ToPlanes<T>(float* frames, nint channels, nint count, float* planes, nint stride)
        where T : struct, ILanes<T>
    {
        for (nint next = 0, block = 4 * channels; next < channels; next += 4)
        {
            nint first = Math.Min(next, channels - 4);
            float* from = frames + first, to = planes + (first * stride);
            for (float* end = to + count; to < end; to += T.Count, from += T.Count * channels)
            {
                T a = T.LoadBlocks(from, block), b = T.LoadBlocks(from + channels, block);
                T c = T.LoadBlocks(from + (2 * channels), block), d = T.LoadBlocks(from + (3 * channels), block);
                T.TransposeWithinBlocks(ref a, ref b, ref c, ref d);
                T.Store(a, to);
                T.Store(b, to + stride);
                T.Store(c, to + (2 * stride));
                T.Store(d, to + (3 * stride));
            }
        }
    }

    public static void ToFrames<T>(float* planes, nint stride, nint channels, nint count, float* frames)
        where T : struct, ILanes<T>
    {
        for (nint next = 0, block = 4 * channels; next < channels; next += 4)
        {
            nint first = Math.Min(next, channels - 4);
            float* from = planes + (first * stride), to = frames + first;
            for (float* end = from + count; from < end; from += T.Count, to += T.Count * channels)
            {
                T a = T.Load(from), b = T.Load(from + stride), c = T.Load(from + (2 * stride)), d = T.Load(from + (3 * stride));
                T.TransposeWithinBlocks(ref a, ref b, ref c, ref d);
                T.StoreBlocks(a, to, block);
                T.StoreBlocks(b, to + channels, block);
                T.StoreBlocks(c, to + (2 * channels), block);
                T.StoreBlocks(d, to + (3 * channels), block);
            }
        }
    }
}
