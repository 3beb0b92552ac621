using System.Numerics.Tensors;

namespace Pnt.Kernels;

/// <summary>
/// The factorization L Lᵀ of a lower triangle, in place. It recurses on halves, so nearly all its work is matrix products.
/// </summary>
internal static unsafe class Cholesky
{
    private const int Leaf = 24;
    private const int LeafRowsPerChunk = 128;
    private const int InverseBlock = 384;

    /// <summary>
    /// Returns false if the matrix is not positive definite in double precision. What lies above the diagonal is spoiled.
    /// </summary>
    public static bool TryFactor(MatrixView a, MatrixProduct product)
    {
        if (a.Rows <= Leaf)
        {
            return TryFactorLeaf(a);
        }

        int top = Half(a.Rows), rest = a.Rows - top;
        MatrixView first = a.Block(0, 0, top, top), below = a.Block(top, 0, rest, top), second = a.Block(top, top, rest, rest);
        if (!TryFactor(first, product))
        {
            return false;
        }

        DivideByTranspose(below, first, product);
        product.Add(-1, below, below, second, isLowerOnly: true);
        return TryFactor(second, product);
    }

    /// <summary>x = L⁻¹ x.</summary>
    public static void SolveLower(DenseMatrix factor, Span<double> x)
    {
        for (int i = 0; i < factor.Rows; i++)
        {
            x[i] = Substitute(factor[i][..(i + 1)], x);
        }
    }

    /// <summary>x = L⁻ᵀ x.</summary>
    public static void SolveUpper(DenseMatrix factor, Span<double> x)
    {
        for (int i = factor.Rows - 1; i >= 0; i--)
        {
            x[i] = Eliminate(factor[i][..(i + 1)], x);
        }
    }

    /// <summary>One step of L⁻¹x, for a row of L that ends at its diagonal. Returns the new entry.</summary>
    public static double Substitute(ReadOnlySpan<double> row, ReadOnlySpan<double> x) =>
        (x[row.Length - 1] - TensorPrimitives.Dot(row[..^1], x[..(row.Length - 1)])) / row[^1];

    /// <summary>
    /// One step of L⁻ᵀx, for a row of L that ends at its diagonal. Returns the new entry, and takes it out of those before.
    /// </summary>
    public static double Eliminate(ReadOnlySpan<double> row, Span<double> x)
    {
        double entry = x[row.Length - 1] / row[^1];
        Span<double> before = x[..(row.Length - 1)];
        TensorPrimitives.MultiplyAddEstimate(row[..^1], -entry, before, before);
        return entry;
    }

    /// <summary>x = (L Lᵀ)⁻¹ x.</summary>
    public static void Solve(DenseMatrix factor, Span<double> x)
    {
        SolveLower(factor, x);
        SolveUpper(factor, x);
    }

    /// <summary>Writes the lower triangle of (L Lᵀ)⁻¹ = X Xᵀ, with the upper triangular X = L⁻ᵀ formed in the work matrix.</summary>
    public static void Invert(DenseMatrix factor, DenseMatrix inverse, DenseMatrix work, MatrixProduct product)
    {
        int n = factor.Rows;
        work.Cleared();
        inverse.Cleared();
        for (int i = 0; i < n; i++)
        {
            work[i][i] = 1;
        }

        for (int start = 0; start < n; start += InverseBlock)
        {
            int size = Math.Min(InverseBlock, n - start), end = start + size;
            DivideByTranspose(
                work.View.Block(start, start, size, n - start),
                factor.View.Block(start, start, n - start, n - start),
                product);
            MatrixView columns = work.View.Block(0, start, end, size);
            product.Add(1, columns, columns, inverse.View.Block(0, 0, end, end), isLowerOnly: true);
        }
    }

    private static int Half(int size) => Simd.RoundUp(size / 2, Leaf);

    /// <summary>B = B L⁻ᵀ, by substitution: multiplying by an inverted block would lose the digits that a small nugget needs.</summary>
    private static void DivideByTranspose(MatrixView b, MatrixView l, MatrixProduct product)
    {
        if (l.Rows <= Leaf)
        {
            product.Team.Run(new SubstitutionJob(b, l), Simd.DivideUp(b.Rows, LeafRowsPerChunk));
            return;
        }

        int top = Half(l.Rows), rest = l.Rows - top;
        MatrixView left = b.Block(0, 0, b.Rows, top), right = b.Block(0, top, b.Rows, rest);
        DivideByTranspose(left, l.Block(0, 0, top, top), product);
        product.Add(-1, left, l.Block(top, 0, rest, top), right);
        DivideByTranspose(right, l.Block(top, top, rest, rest), product);
    }

    private static bool TryFactorLeaf(MatrixView a)
    {
        for (int i = 0; i < a.Rows; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double rest = *a.At(i, j);
                for (int k = 0; k < j; k++)
                {
                    rest -= *a.At(i, k) * *a.At(j, k);
                }

                if (i == j && !(rest > 0 && double.IsFinite(rest)))
                {
                    return false;
                }

                *a.At(i, j) = i == j ? Math.Sqrt(rest) : rest / *a.At(j, j);
            }
        }

        return true;
    }

    /// <summary>Substitutes along a register of rows at once.</summary>
    private readonly struct SubstitutionJob(MatrixView b, MatrixView l) : IJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ILanes<T>
        {
            double* lanes = stackalloc double[Leaf * T.Count];
            for (int row = chunk * LeafRowsPerChunk; row < Math.Min(b.Rows, (chunk + 1) * LeafRowsPerChunk); row += T.Count)
            {
                int count = Math.Min(T.Count, b.Rows - row);
                for (int j = 0; j < l.Rows; j++)
                {
                    for (int lane = 0; lane < T.Count; lane++)
                    {
                        lanes[j * T.Count + lane] = lane < count ? *b.At(row + lane, j) : 0;
                    }
                }

                for (int j = 0; j < l.Rows; j++)
                {
                    T sum = default;
                    for (int k = 0; k < j; k++)
                    {
                        sum = T.MultiplyAdd(T.Broadcast(*l.At(j, k)), T.Load(lanes + k * T.Count), sum);
                    }

                    T.Store(lanes + j * T.Count, (T.Load(lanes + j * T.Count) - sum) / T.Broadcast(*l.At(j, j)));
                }

                for (int lane = 0; lane < count; lane++)
                {
                    for (int j = 0; j < l.Rows; j++)
                    {
                        *b.At(row + lane, j) = lanes[j * T.Count + lane];
                    }
                }
            }
        }
    }
}
