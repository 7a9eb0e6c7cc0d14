using System.Numerics;

namespace Ncc.Embedded.Core.Backgrounds;

/// <summary>Medians and quantiles for the running loop, where the library's sort would allocate on its first call.</summary>
internal static class OrderStatistics
{
    /// <summary>The value that sorting would put at this rank, by Hoare's selection. It reorders the values.</summary>
    public static T Select<T>(Span<T> values, int rank)
        where T : INumber<T>
    {
        for (int low = 0, high = values.Length - 1; low < high;)
        {
            T pivot = values[rank];
            int left = low, right = high;
            while (left <= right)
            {
                while (values[left] < pivot)
                {
                    left++;
                }

                while (pivot < values[right])
                {
                    right--;
                }

                if (left <= right)
                {
                    (values[left], values[right]) = (values[right], values[left]);
                    (left, right) = (left + 1, right - 1);
                }
            }

            (low, high) = (right < rank ? left : low, rank < left ? right : high);
        }

        return values[rank];
    }
}
