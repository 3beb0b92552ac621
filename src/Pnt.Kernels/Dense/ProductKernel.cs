using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Pnt.Kernels;

/// <summary>The micro-kernel of the matrix product: three registers of 8 rows, or of 4 where there are only 16 registers.</summary>
internal static unsafe class ProductKernel
{
    public static int Height => Simd.HasManyRegisters ? 8 : 4;

    public static int Width => 3 * Simd.Lanes;

    /// <summary>c += factor × a bᵀ, for packed panels that hold Height and Width values for each step of the sum.</summary>
    [MethodImpl(NoInlining)]
    public static void Run<T>(double* a, double* b, int depth, double factor, double* c, nint stride)
        where T : unmanaged, ILanes<T>
    {
        T c00 = default, c01 = default, c02 = default, c10 = default, c11 = default, c12 = default;
        T c20 = default, c21 = default, c22 = default, c30 = default, c31 = default, c32 = default;
        T c40 = default, c41 = default, c42 = default, c50 = default, c51 = default, c52 = default;
        T c60 = default, c61 = default, c62 = default, c70 = default, c71 = default, c72 = default;
        for (double* end = b + 3 * T.Count * depth; b < end; b += 3 * T.Count, a += T.HasManyRegisters ? 8 : 4)
        {
            T b0 = T.Load(b), b1 = T.Load(b + T.Count), b2 = T.Load(b + 2 * T.Count);
            Add(T.Broadcast(a[0]), b0, b1, b2, ref c00, ref c01, ref c02);
            Add(T.Broadcast(a[1]), b0, b1, b2, ref c10, ref c11, ref c12);
            Add(T.Broadcast(a[2]), b0, b1, b2, ref c20, ref c21, ref c22);
            Add(T.Broadcast(a[3]), b0, b1, b2, ref c30, ref c31, ref c32);
            if (T.HasManyRegisters)
            {
                Add(T.Broadcast(a[4]), b0, b1, b2, ref c40, ref c41, ref c42);
                Add(T.Broadcast(a[5]), b0, b1, b2, ref c50, ref c51, ref c52);
                Add(T.Broadcast(a[6]), b0, b1, b2, ref c60, ref c61, ref c62);
                Add(T.Broadcast(a[7]), b0, b1, b2, ref c70, ref c71, ref c72);
            }
        }

        T scale = T.Broadcast(factor);
        Update(c, scale, c00, c01, c02);
        Update(c + stride, scale, c10, c11, c12);
        Update(c + 2 * stride, scale, c20, c21, c22);
        Update(c + 3 * stride, scale, c30, c31, c32);
        if (T.HasManyRegisters)
        {
            Update(c + 4 * stride, scale, c40, c41, c42);
            Update(c + 5 * stride, scale, c50, c51, c52);
            Update(c + 6 * stride, scale, c60, c61, c62);
            Update(c + 7 * stride, scale, c70, c71, c72);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void Add<T>(T a, T b0, T b1, T b2, ref T c0, ref T c1, ref T c2)
        where T : unmanaged, ILanes<T>
    {
        T.AddProduct(ref c0, a, b0);
        T.AddProduct(ref c1, a, b1);
        T.AddProduct(ref c2, a, b2);
    }

    [MethodImpl(AggressiveInlining)]
    private static void Update<T>(double* c, T scale, T c0, T c1, T c2)
        where T : unmanaged, ILanes<T>
    {
        T.Store(c, T.MultiplyAdd(scale, c0, T.Load(c)));
        T.Store(c + T.Count, T.MultiplyAdd(scale, c1, T.Load(c + T.Count)));
        T.Store(c + 2 * T.Count, T.MultiplyAdd(scale, c2, T.Load(c + 2 * T.Count)));
    }
}
