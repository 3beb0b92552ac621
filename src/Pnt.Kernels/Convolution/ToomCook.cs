namespace Pnt.Kernels;

/// <summary>
/// Four outputs of a four-tap correlation from 7 products instead of 16, by Lagrange interpolation at 0, ±1, ±½, 2 and infinity.
/// The points are exact in binary and near the unit circle, which keeps the rounding small. Each function works on whole rows.
/// </summary>
internal static unsafe class ToomCook
{
    public const int Ways = 4;
    public const int Products = 2 * Ways - 1;

    private static ReadOnlySpan<double> Points => [0, 1, -1, 0.5, -0.5, 2];

    /// <summary>The weight of a tap in a product: the point's power, over its Lagrange denominator.</summary>
    public static double TapWeight(int product, int tap)
    {
        if (product == Points.Length)
        {
            return tap == Ways - 1 ? 1 : 0;
        }

        double weight = Math.Pow(Points[product], tap);
        foreach (double other in Points)
        {
            weight /= other == Points[product] ? 1 : Points[product] - other;
        }

        return weight;
    }

    /// <summary>Seven rows of input become one row of each product: product t applies Π (shift − p) over the other points p.</summary>
    public static void Split<T>(double** rows, double* products, nint productStride, nint length)
        where T : unmanaged, ILanes<T>
    {
        double* r0 = rows[0], r1 = rows[1], r2 = rows[2], r3 = rows[3], r4 = rows[4], r5 = rows[5], r6 = rows[6];
        T lessTwo = T.Broadcast(-2), half = T.Broadcast(0.5), quarter = T.Broadcast(0.25);
        T lessQuarter = T.Broadcast(-0.25), lessFiveQuarters = T.Broadcast(-1.25);
        for (nint i = 0; i < length; i += T.Count)
        {
            T x1 = T.Load(r1 + i), x2 = T.Load(r2 + i), x3 = T.Load(r3 + i), x4 = T.Load(r4 + i), x5 = T.Load(r5 + i);
            T d0 = T.MultiplyAdd(lessTwo, T.Load(r0 + i), x1), d1 = T.MultiplyAdd(lessTwo, x1, x2), d2 = T.MultiplyAdd(lessTwo, x2, x3);
            T d3 = T.MultiplyAdd(lessTwo, x3, x4), d4 = T.MultiplyAdd(lessTwo, x4, x5), d5 = T.MultiplyAdd(lessTwo, x5, T.Load(r6 + i));
            T evenAtOne = T.MultiplyAdd(lessQuarter, d2, d4), oddAtOne = T.MultiplyAdd(lessQuarter, d1, d3);
            T evenAtHalf = d4 - d2, oddAtHalf = half * (d3 - d1);
            double* p = products + i;
            T.Store(p, T.MultiplyAdd(quarter, d0, T.MultiplyAdd(lessFiveQuarters, d2, d4)));
            T.Store(p += productStride, evenAtOne + oddAtOne);
            T.Store(p += productStride, evenAtOne - oddAtOne);
            T.Store(p += productStride, evenAtHalf + oddAtHalf);
            T.Store(p += productStride, evenAtHalf - oddAtHalf);
            T.Store(p += productStride, T.MultiplyAdd(quarter, x1, T.MultiplyAdd(lessFiveQuarters, x3, x5)));
            T.Store(p + productStride, T.MultiplyAdd(quarter, d1, T.MultiplyAdd(lessFiveQuarters, d3, d5)));
        }
    }

    /// <summary>One row of each product becomes up to four rows of output: output a is Σ pᵃ × the product at p.</summary>
    public static void Join<T>(double* products, nint productStride, double* rows, nint rowStride, int rowCount, nint length, bool adds)
        where T : unmanaged, ILanes<T>
    {
        T half = T.Broadcast(0.5), quarter = T.Broadcast(0.25), two = T.Broadcast(2), four = T.Broadcast(4);
        for (nint i = 0; i < length; i += T.Count)
        {
            double* p = products + i;
            T atZero = T.Load(p), atOne = T.Load(p += productStride), atLessOne = T.Load(p += productStride);
            T atHalf = T.Load(p += productStride), atLessHalf = T.Load(p += productStride), atTwo = T.Load(p += productStride);
            T evenOne = atOne + atLessOne,
                oddOne = atOne - atLessOne,
                evenHalf = atHalf + atLessHalf,
                oddHalf = half * (atHalf - atLessHalf);
            T twice = two * atTwo;
            double* y = rows + i;
            T.Store(y, atZero + evenOne + evenHalf + atTwo + (adds ? T.Load(y) : default));
            if (rowCount > 1)
            {
                T.Store(y += rowStride, oddOne + oddHalf + twice + (adds ? T.Load(y) : default));
            }

            if (rowCount > 2)
            {
                T sum = T.MultiplyAdd(four, atTwo, T.MultiplyAdd(quarter, evenHalf, evenOne));
                T.Store(y += rowStride, sum + (adds ? T.Load(y) : default));
            }

            if (rowCount > 3)
            {
                T sum = T.MultiplyAdd(four, twice, T.MultiplyAdd(quarter, oddHalf, oddOne)) + T.Load(p + productStride);
                T.Store(y += rowStride, sum + (adds ? T.Load(y) : default));
            }
        }
    }
}
