using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Pnt.Kernels;

/// <summary>The orthonormal cosine transform of eight points, of a different sequence in each lane.</summary>
internal static unsafe class Cosines
{
    public const int Length = 8;

    // cos(kπ/16) / 2.
    private const float C1 = 0.49039264f, C2 = 0.46193977f, C3 = 0.41573481f, C4 = 0.35355339f;
    private const float C5 = 0.27778512f, C6 = 0.19134172f, C7 = 0.09754516f;

    /// <summary>Point j is at <c>source + j / 2 × pairStride + j % 2 × oddOffset</c>.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Forward<T>(float* source, nint pairStride, nint oddOffset, float* target, nint stride)
        where T : unmanaged, ISingles<T>
    {
        float* odd = source + oddOffset;
        T x0 = T.Load(source), x2 = T.Load(source + pairStride), x4 = T.Load(source + 2 * pairStride), x6 = T.Load(source + 3 * pairStride);
        T x1 = T.Load(odd), x3 = T.Load(odd + pairStride), x5 = T.Load(odd + 2 * pairStride), x7 = T.Load(odd + 3 * pairStride);
        T s0 = x0 + x7, s1 = x1 + x6, s2 = x2 + x5, s3 = x3 + x4;
        T d0 = x0 - x7, d1 = x1 - x6, d2 = x2 - x5, d3 = x3 - x4;
        T.Store(target, T.Broadcast(C4) * (s0 + s3 + (s1 + s2)));
        T.Store(target + 4 * stride, T.Broadcast(C4) * (s0 + s3 - (s1 + s2)));
        T.Store(target + 2 * stride, Mix(C2, s0 - s3, C6, s1 - s2));
        T.Store(target + 6 * stride, Mix(C6, s0 - s3, -C2, s1 - s2));
        T.Store(target + stride, Mix(C1, d0, C3, d1) + Mix(C5, d2, C7, d3));
        T.Store(target + 3 * stride, Mix(C3, d0, -C7, d1) - Mix(C1, d2, C5, d3));
        T.Store(target + 5 * stride, Mix(C5, d0, -C1, d1) + Mix(C7, d2, C3, d3));
        T.Store(target + 7 * stride, Mix(C7, d0, -C5, d1) + Mix(C3, d2, -C1, d3));
    }

    [MethodImpl(AggressiveInlining)]
    public static void Inverse<T>(float* source, nint sourceStride, float* target, nint stride)
        where T : unmanaged, ISingles<T>
    {
        T c0 = T.Load(source), c2 = T.Load(source + 2 * sourceStride);
        T c4 = T.Load(source + 4 * sourceStride), c6 = T.Load(source + 6 * sourceStride);
        T c1 = T.Load(source + sourceStride), c3 = T.Load(source + 3 * sourceStride);
        T c5 = T.Load(source + 5 * sourceStride), c7 = T.Load(source + 7 * sourceStride);
        T sum = T.Broadcast(C4) * (c0 + c4), difference = T.Broadcast(C4) * (c0 - c4);
        T outer = Mix(C2, c2, C6, c6), inner = Mix(C6, c2, -C2, c6);
        StorePair(target, target + 7 * stride, sum + outer, Mix(C1, c1, C3, c3) + Mix(C5, c5, C7, c7));
        StorePair(target + stride, target + 6 * stride, difference + inner, Mix(C3, c1, -C7, c3) - Mix(C1, c5, C5, c7));
        StorePair(target + 2 * stride, target + 5 * stride, difference - inner, Mix(C5, c1, -C1, c3) + Mix(C7, c5, C3, c7));
        StorePair(target + 3 * stride, target + 4 * stride, sum - outer, Mix(C7, c1, -C5, c3) + Mix(C3, c5, -C1, c7));
    }

    /// <summary>The value of a basis function at a point.</summary>
    public static double At(int frequency, int point) =>
        Math.Sqrt((frequency == 0 ? 1.0 : 2) / Length) * double.CosPi(frequency * (point + 0.5) / Length);

    [MethodImpl(AggressiveInlining)]
    private static T Mix<T>(float a, T x, float b, T y)
        where T : unmanaged, ISingles<T>
    {
        T sum = T.Broadcast(a) * x;
        T.AddProduct(ref sum, T.Broadcast(b), y);
        return sum;
    }

    [MethodImpl(AggressiveInlining)]
    private static void StorePair<T>(float* near, float* far, T even, T odd)
        where T : unmanaged, ISingles<T>
    {
        T.Store(near, even + odd);
        T.Store(far, even - odd);
    }
}
