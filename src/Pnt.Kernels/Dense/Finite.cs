using System.Numerics;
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

    /// <summary>
    /// The least and the greatest of the values that are not NaN. The library's MinNumber can return NaN for a long span.
    /// </summary>
    public static (double Low, double High) Range(ReadOnlySpan<double> values)
    {
        Vector<double> lows = new(double.PositiveInfinity), highs = -lows;
        int i = 0;
        for (; i <= values.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            Vector<double> next = new(values[i..]);
            lows = Vector.ConditionalSelect(Vector.LessThan(next, lows), next, lows);
            highs = Vector.ConditionalSelect(Vector.GreaterThan(next, highs), next, highs);
        }

        double low = lows[0], high = highs[0];
        for (int lane = 1; lane < Vector<double>.Count; lane++)
        {
            low = Math.Min(low, lows[lane]);
            high = Math.Max(high, highs[lane]);
        }

        foreach (double value in values[i..])
        {
            low = double.MinNumber(low, value);
            high = double.MaxNumber(high, value);
        }

        return (low, high);
    }
}
