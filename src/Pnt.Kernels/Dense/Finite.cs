using System.Numerics.Tensors;

namespace Pnt.Kernels;

/// <summary>Finds NaN and infinity.</summary>
internal static class Finite
{
    /// <summary>The index of the first value that is not finite, or −1.</summary>
    public static int IndexOfOther(ReadOnlySpan<double> values)
    {
        // Any such value spoils the sum, which is far quicker to form than a search. An overflow alone only costs the search.
        if (double.IsFinite(TensorPrimitives.Sum(values)))
        {
            return -1;
        }

        for (int i = 0; i < values.Length; i++)
        {
            if (!double.IsFinite(values[i]))
            {
                return i;
            }
        }

        return -1;
    }

    /// <summary>The least and the greatest of the values that are not NaN.</summary>
    public static (double Low, double High) Range(ReadOnlySpan<double> values) =>
        (TensorPrimitives.MinNumber(values), TensorPrimitives.MaxNumber(values));
}
