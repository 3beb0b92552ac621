using System.Numerics;

namespace Pnt.Kernels;

/// <summary>
/// Arithmetic on one line of values, on the calling thread. A sum's order does not depend on where the line lies in memory, and nothing
/// here allocates even before the runtime has optimized it.
/// </summary>
internal static class Lines
{
    private static int Lanes => Vector<double>.Count;

    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        Require.Length(y, x.Length);
        Vector<double> sums = default;
        int i = 0;
        for (; i <= x.Length - Lanes; i += Lanes)
        {
            sums += new Vector<double>(x[i..]) * new Vector<double>(y[i..]);
        }

        double sum = Vector.Sum(sums);
        for (; i < x.Length; i++)
        {
            sum += x[i] * y[i];
        }

        return sum;
    }

    /// <summary>target = factor × window × (values − level).</summary>
    public static void Window(ReadOnlySpan<double> values, double level, double factor, ReadOnlySpan<double> window, Span<double> target)
    {
        int i = 0;
        for (; i <= values.Length - Lanes; i += Lanes)
        {
            (factor * new Vector<double>(window[i..]) * (new Vector<double>(values[i..]) - new Vector<double>(level))).CopyTo(target[i..]);
        }

        for (; i < values.Length; i++)
        {
            target[i] = factor * window[i] * (values[i] - level);
        }
    }

    /// <summary>The index of the first NaN, or the length if there is none.</summary>
    public static int CountBeforeNaN(ReadOnlySpan<double> values)
    {
        int i = 0;
        while (i <= values.Length - Lanes && Vector.IsNaN(new Vector<double>(values[i..])) == Vector<double>.Zero)
        {
            i += Lanes;
        }

        while (i < values.Length && !double.IsNaN(values[i]))
        {
            i++;
        }

        return i;
    }

    /// <summary>target += factor × values.</summary>
    public static void AddScaled(double factor, ReadOnlySpan<double> values, Span<double> target)
    {
        int i = 0;
        for (; i <= values.Length - Lanes; i += Lanes)
        {
            (new Vector<double>(target[i..]) + factor * new Vector<double>(values[i..])).CopyTo(target[i..]);
        }

        for (; i < values.Length; i++)
        {
            target[i] += factor * values[i];
        }
    }

    public static void Narrow(ReadOnlySpan<double> values, Span<float> target)
    {
        int i = 0;
        for (; i <= values.Length - 2 * Lanes; i += 2 * Lanes)
        {
            Vector.Narrow(new Vector<double>(values[i..]), new Vector<double>(values[(i + Lanes)..])).CopyTo(target[i..]);
        }

        for (; i < values.Length; i++)
        {
            target[i] = (float)values[i];
        }
    }

    public static void Widen(ReadOnlySpan<float> values, Span<double> target)
    {
        int i = 0;
        for (; i <= values.Length - 2 * Lanes; i += 2 * Lanes)
        {
            Vector.Widen(new Vector<float>(values[i..]), out Vector<double> low, out Vector<double> high);
            low.CopyTo(target[i..]);
            high.CopyTo(target[(i + Lanes)..]);
        }

        for (; i < values.Length; i++)
        {
            target[i] = values[i];
        }
    }

    /// <summary>The sum of weights × log(1 + factor × values).</summary>
    public static double SumOfLogs(ReadOnlySpan<double> weights, double factor, ReadOnlySpan<double> values)
    {
        Vector<double> sums = default;
        int i = 0;
        for (; i <= values.Length - Lanes; i += Lanes)
        {
            sums += new Vector<double>(weights[i..]) * Vector.Log(Vector<double>.One + factor * new Vector<double>(values[i..]));
        }

        double sum = Vector.Sum(sums);
        for (; i < values.Length; i++)
        {
            sum += weights[i] * Math.Log(1 + factor * values[i]);
        }

        return sum;
    }
}
