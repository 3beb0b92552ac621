using System.Runtime.CompilerServices;

namespace Pnt.Kernels;

/// <summary>Products with a few rows of a row-major matrix. Four rows go at a time, so the vector is read once for the four.</summary>
internal static unsafe class RowKernels
{
    public const int Group = 4;

    // The hardware stops fetching ahead at the end of each page.
    private const int Ahead = 128;

    /// <summary>dots[r] = row r · x.</summary>
    public static void Dots<T>(double* rows, nint stride, int count, double* x, nint length, double* dots)
        where T : unmanaged, ILanes<T>
    {
        nint whole = length - length % T.Count;
        for (int r = 0; r < count; r += Group)
        {
            // A short last group repeats its last row, which is then in cache.
            double* r0 = rows + r * stride;
            double* r1 = rows + Math.Min(r + 1, count - 1) * stride;
            double* r2 = rows + Math.Min(r + 2, count - 1) * stride;
            double* r3 = rows + Math.Min(r + 3, count - 1) * stride;
            var (d0, d1, d2, d3) = DotGroup<T>(r0, r1, r2, r3, x, 0, whole);
            var (t0, t1, t2, t3) = DotGroup<LanesScalar>(r0, r1, r2, r3, x, whole, length);
            dots[Math.Min(r + 3, count - 1)] = d3 + t3;
            dots[Math.Min(r + 2, count - 1)] = d2 + t2;
            dots[Math.Min(r + 1, count - 1)] = d1 + t1;
            dots[r] = d0 + t0;
        }
    }

    /// <summary>sum += Σ weights[r] × row r.</summary>
    public static void Accumulate<T>(double* rows, nint stride, int count, double* weights, nint length, double* sum)
        where T : unmanaged, ILanes<T>
    {
        nint whole = length - length % T.Count;
        for (int r = 0; r < count; r += Group)
        {
            AccumulateGroup<T>(rows + r * stride, stride, count - r, weights + r, sum, 0, whole);
            AccumulateGroup<LanesScalar>(rows + r * stride, stride, count - r, weights + r, sum, whole, length);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void FetchAhead(double* r0, double* r1, double* r2, double* r3)
    {
        Prefetch.Near(r0 + Ahead);
        Prefetch.Near(r1 + Ahead);
        Prefetch.Near(r2 + Ahead);
        Prefetch.Near(r3 + Ahead);
    }

    private static (double, double, double, double) DotGroup<T>(
        double* r0, double* r1, double* r2, double* r3, double* x, nint start, nint end)
        where T : unmanaged, ILanes<T>
    {
        T s0 = default, s1 = default, s2 = default, s3 = default;
        for (nint i = start; i < end; i += T.Count)
        {
            FetchAhead(r0 + i, r1 + i, r2 + i, r3 + i);
            T value = T.Load(x + i);
            s0 = T.MultiplyAdd(T.Load(r0 + i), value, s0);
            s1 = T.MultiplyAdd(T.Load(r1 + i), value, s1);
            s2 = T.MultiplyAdd(T.Load(r2 + i), value, s2);
            s3 = T.MultiplyAdd(T.Load(r3 + i), value, s3);
        }

        return (T.Sum(s0), T.Sum(s1), T.Sum(s2), T.Sum(s3));
    }

    private static void AccumulateGroup<T>(double* r0, nint stride, int count, double* weights, double* sum, nint start, nint end)
        where T : unmanaged, ILanes<T>
    {
        double* r1 = count > 1 ? r0 + stride : r0;
        double* r2 = count > 2 ? r1 + stride : r0;
        double* r3 = count > 3 ? r2 + stride : r0;
        T w0 = T.Broadcast(weights[0]);
        T w1 = T.Broadcast(count > 1 ? weights[1] : 0);
        T w2 = T.Broadcast(count > 2 ? weights[2] : 0);
        T w3 = T.Broadcast(count > 3 ? weights[3] : 0);
        nint next = Group * stride - Ahead;
        for (nint i = start; i < end; i += T.Count)
        {
            // These rows have mostly just been read for their dots, so the memory would stand idle.
            FetchAhead(r0 + next + i, r1 + next + i, r2 + next + i, r3 + next + i);
            T value = T.MultiplyAdd(w0, T.Load(r0 + i), T.Load(sum + i));
            value = T.MultiplyAdd(w1, T.Load(r1 + i), value);
            value = T.MultiplyAdd(w2, T.Load(r2 + i), value);
            T.Store(sum + i, T.MultiplyAdd(w3, T.Load(r3 + i), value));
        }
    }
}
