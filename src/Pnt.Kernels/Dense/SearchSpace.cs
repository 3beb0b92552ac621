using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Pnt.Kernels;

/// <summary>
/// The vectors of a three-term iteration for (I + λG) z = b: the solution z, the last step p and a new direction d, each with its image
/// under G, and the residual. A step reads them twice: once for all their inner products, and once to move.
/// </summary>
internal sealed unsafe class SearchSpace(int length, WorkerTeam team) : IDisposable
{
    public const int VectorCount = 7;

    /// <summary>For S = [z p d]: the upper triangles of SᵀS and of SᵀGS, row by row, and then Sᵀρ.</summary>
    public const int ProductCount = 15;

    private readonly int _length = length;
    private readonly long _stride = Simd.OddStride(length);
    private readonly AlignedBuffer<double> _vectors = new(VectorCount * (long)Simd.OddStride(length));

    public Span<double> Solution => this[0];

    public Span<double> Direction => this[4];

    public Span<double> DirectionImage => this[5];

    public Span<double> Residual => this[6];

    private Span<double> this[int index] => _vectors.Slice(index * _stride, _length);

    public static long BytesFor(int length) => sizeof(double) * VectorCount * (length + 2L * Simd.Line);

    /// <summary>Sets z and p to zero, and the residual to b.</summary>
    public void Clear(ReadOnlySpan<double> b)
    {
        Require.Length(b, _length);
        var chunks = new Chunks(_length);
        fixed (double* source = b)
        {
            team.Run(new ClearJob(_vectors.Pointer, (nint)_stride, source, chunks), chunks.Count);
        }
    }

    public void FindProducts(Span<double> products)
    {
        Require.Length(products, ProductCount);
        var chunks = new Chunks(_length);
        double* partials = stackalloc double[ProductCount * chunks.Count];
        team.Run(new ProductsJob(_vectors.Pointer, (nint)_stride, chunks, partials), chunks.Count);
        products.Clear();
        for (int i = 0; i < ProductCount * chunks.Count; i++)
        {
            products[i % ProductCount] += partials[i];
        }
    }

    /// <summary>p = c₁ p + c₂ d, and z += c₀ z + p. Returns ‖ρ‖², ‖z + ρ‖² and zᵀGz for the new ρ = b − z − λ G z.</summary>
    public (double Residual, double Misfit, double Energy) Move(double c0, double c1, double c2, double lambda, ReadOnlySpan<double> b)
    {
        Require.Length(b, _length);
        fixed (double* source = b)
        {
            return PassJob<MovePass>.Run(team, new(_vectors.Pointer, (nint)_stride, source, c0, c1, c2, lambda), _length);
        }
    }

    public void Dispose() => _vectors.Dispose();

    private readonly struct ClearJob(double* vectors, nint stride, double* b, Chunks chunks) : IJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ILanes<T>
        {
            double* first = vectors + chunks.Start(chunk);
            for (int vector = 0; vector < 4; vector++)
            {
                RowCopy.Clear<T>(first + vector * stride, chunks.Length(chunk));
            }

            RowCopy.Copy<T>(b + chunks.Start(chunk), first + 6 * stride, chunks.Length(chunk));
        }
    }

    private readonly struct MovePass(double* vectors, nint stride, double* b, double c0, double c1, double c2, double lambda) : IPass
    {
        [MethodImpl(AggressiveInlining)]
        public void Step<T>(nint i, ref T first, ref T second, ref T third)
            where T : unmanaged, ILanes<T>
        {
            T z = Advance<T>(vectors + i);
            T image = Advance<T>(vectors + stride + i);
            T misfit = T.MultiplyAdd(T.Broadcast(-lambda), image, T.Load(b + i));
            T residual = misfit - z;
            T.Store(vectors + 6 * stride + i, residual);
            first = T.MultiplyAdd(residual, residual, first);
            second = T.MultiplyAdd(misfit, misfit, second);
            third = T.MultiplyAdd(z, image, third);
        }

        [MethodImpl(AggressiveInlining)]
        private T Advance<T>(double* z)
            where T : unmanaged, ILanes<T>
        {
            T step = T.MultiplyAdd(T.Broadcast(c1), T.Load(z + 2 * stride), T.Broadcast(c2) * T.Load(z + 4 * stride));
            T moved = T.Load(z) + T.MultiplyAdd(T.Broadcast(c0), T.Load(z), step);
            T.Store(z + 2 * stride, step);
            T.Store(z, moved);
            return moved;
        }
    }

    private readonly struct ProductsJob(double* vectors, nint stride, Chunks chunks, double* partials) : IJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ILanes<T>
        {
            double* sums = partials + ProductCount * chunk;
            double* start = vectors + chunks.Start(chunk);
            int whole = chunks.Length(chunk) / T.Count * T.Count;
            new Span<double>(sums, ProductCount).Clear();
            Add<T>(start, start + whole, stride, sums);
            Add<LanesScalar>(start + whole, start + chunks.Length(chunk), stride, sums);
        }

        [MethodImpl(NoInlining)]
        private static void Add<T>(double* at, double* end, nint stride, double* sums)
            where T : unmanaged, ILanes<T>
        {
            T zz = default, zp = default, zd = default, pp = default, pd = default, dd = default;
            T zGz = default, zGp = default, zGd = default, pGp = default, pGd = default, dGd = default;
            T zr = default, pr = default, dr = default;
            for (; at < end; at += T.Count)
            {
                T z = T.Load(at), p = T.Load(at + 2 * stride), d = T.Load(at + 4 * stride);
                T.AddProduct(ref zz, z, z);
                T.AddProduct(ref zp, z, p);
                T.AddProduct(ref zd, z, d);
                T.AddProduct(ref pp, p, p);
                T.AddProduct(ref pd, p, d);
                T.AddProduct(ref dd, d, d);
                T gp = T.Load(at + 3 * stride), gd = T.Load(at + 5 * stride), residual = T.Load(at + 6 * stride);
                T.AddProduct(ref zGz, z, T.Load(at + stride));
                T.AddProduct(ref zGp, z, gp);
                T.AddProduct(ref zGd, z, gd);
                T.AddProduct(ref pGp, p, gp);
                T.AddProduct(ref pGd, p, gd);
                T.AddProduct(ref dGd, d, gd);
                T.AddProduct(ref zr, z, residual);
                T.AddProduct(ref pr, p, residual);
                T.AddProduct(ref dr, d, residual);
            }

            foreach (T sum in (ReadOnlySpan<T>)[zz, zp, zd, pp, pd, dd, zGz, zGp, zGd, pGp, pGd, dGd, zr, pr, dr])
            {
                *sums++ += T.Sum(sum);
            }
        }
    }
}
