using System.Numerics;

namespace Pnt.Kernels;

/// <summary>A quick search for values that stand out from their neighbours.</summary>
internal static class Peaks
{
    /// <summary>
    /// How many values from a start are sure not to pass both of their neighbours at either of two distances, upward or downward, by a
    /// margin. The first distance is not the larger. It may stop early near the end, and at NaN.
    /// </summary>
    public static int Skip(ReadOnlySpan<double> values, int start, int near, int far, double margin)
    {
        int i = start;
        for (; i + far + Vector<double>.Count <= values.Length; i += Vector<double>.Count)
        {
            Vector<long> isCalm = IsCalm(values, i, near, margin) & IsCalm(values, i, far, margin);
            if (isCalm != Vector<long>.AllBitsSet)
            {
                for (int lane = 0; isCalm[lane] != 0; lane++)
                {
                    i++;
                }

                break;
            }
        }

        return i - start;
    }

    /// <summary>
    /// How many values from a start differ from the one a stride before by no more than a margin and a factor times the difference before
    /// that. NaN values count among them.
    /// </summary>
    public static int SkipGentle(ReadOnlySpan<double> values, int start, int stride, double factor, double margin)
    {
        int i = start;
        for (; i <= values.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            Vector<double> before = new(values[(i - stride)..]);
            Vector<double> allowed =
                new Vector<double>(margin) + factor * Vector.Abs(before - new Vector<double>(values[(i - 2 * stride)..]));
            if (Vector.GreaterThanAny(Vector.Abs(new Vector<double>(values[i..]) - before), allowed))
            {
                break;
            }
        }

        while (i < values.Length &&
            !(Math.Abs(values[i] - values[i - stride]) > margin + factor * Math.Abs(values[i - stride] - values[i - 2 * stride])))
        {
            i++;
        }

        return i - start;
    }

    private static Vector<long> IsCalm(ReadOnlySpan<double> values, int i, int distance, double margin)
    {
        Vector<double> own = new(values[i..]), before = own - new Vector<double>(values[(i - distance)..]);
        Vector<double> after = own - new Vector<double>(values[(i + distance)..]), limit = new(margin);
        return (Vector.LessThanOrEqual(before, limit) | Vector.LessThanOrEqual(after, limit)) &
            (Vector.GreaterThanOrEqual(before, -limit) | Vector.GreaterThanOrEqual(after, -limit));
    }
}
