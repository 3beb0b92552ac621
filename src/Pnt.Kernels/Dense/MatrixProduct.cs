namespace Pnt.Kernels;

/// <summary>
/// C += factor × A Bᵀ, blocked as in Goto and van de Geijn (2008): slices of both factors are packed, then tiles are shared out.
/// </summary>
internal sealed unsafe class MatrixProduct(int maxRows, WorkerTeam team) : IDisposable
{
    // A panel of A stays in the first-level cache, and a tile's panels of B in the second.
    private const int Depth = 256;
    private const int TileSide = 192;

    private readonly AlignedBuffer<double> _left = new(PackedLength(maxRows));
    private readonly AlignedBuffer<double> _right = new(PackedLength(maxRows));

    public WorkerTeam Team => team;

    public static long BytesFor(int maxRows) => 2 * sizeof(double) * PackedLength(maxRows);

    /// <summary>C's rows must be contiguous. If only its lower triangle is wanted, what lies above may or may not be updated.</summary>
    public void Add(double factor, MatrixView a, MatrixView b, MatrixView c, bool isLowerOnly = false)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(Math.Max(a.Rows, b.Rows), maxRows);
        ArgumentOutOfRangeException.ThrowIfNotEqual((a.Rows, b.Rows, a.Columns, (nint)1), (c.Rows, c.Columns, b.Columns, c.ColumnStride));
        var (down, across) = (Simd.DivideUp(c.Rows, TileSide), Simd.DivideUp(c.Columns, TileSide));
        for (int start = 0; start < a.Columns; start += Depth)
        {
            int depth = Math.Min(Depth, a.Columns - start);
            team.Run(new PackJob(a.Block(0, start, a.Rows, depth), ProductKernel.Height, _left.Pointer), down);
            team.Run(new PackJob(b.Block(0, start, b.Rows, depth), ProductKernel.Width, _right.Pointer), across);
            team.Run(new TileJob(_left.Pointer, _right.Pointer, depth, factor, c, isLowerOnly), down * across);
        }
    }

    public void Dispose()
    {
        _left.Dispose();
        _right.Dispose();
    }

    private static long PackedLength(int rows) => (long)Simd.RoundUp(rows, TileSide) * Depth;

    private readonly struct PackJob(MatrixView source, int panel, double* packed) : IJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ILanes<T>
        {
            int depth = source.Columns;
            for (int row = chunk * TileSide; row < Math.Min(source.Rows, (chunk + 1) * TileSide); row += panel)
            {
                double* target = packed + (long)row * depth;
                int rows = Math.Min(panel, source.Rows - row);
                int k = 0;
                for (; source.ColumnStride == 1 && rows == panel && k + T.Count <= depth; k += T.Count)
                {
                    for (int i = 0; i < panel; i += T.Count)
                    {
                        T.Transpose(source.At(row + i, k), source.RowStride, target + k * panel + i, panel);
                    }
                }

                for (; k < depth; k++)
                {
                    for (int i = 0; i < panel; i++)
                    {
                        target[k * panel + i] = i < rows ? *source.At(row + i, k) : 0;
                    }
                }
            }
        }
    }

    private readonly struct TileJob(double* left, double* right, int depth, double factor, MatrixView c, bool isLowerOnly) : IJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ILanes<T>
        {
            var (height, width) = (ProductKernel.Height, ProductKernel.Width);
            var (across, down) = Math.DivRem(chunk, Simd.DivideUp(c.Rows, TileSide));
            double* edge = stackalloc double[height * width];
            for (int row = down * TileSide; row < Math.Min(c.Rows, (down + 1) * TileSide); row += height)
            {
                int end = Math.Min(isLowerOnly ? Math.Min(c.Columns, row + height) : c.Columns, (across + 1) * TileSide);
                for (int column = across * TileSide; column < end; column += width)
                {
                    double* a = left + (long)row * depth;
                    double* b = right + (long)column * depth;
                    if (row + height <= c.Rows && column + width <= c.Columns)
                    {
                        for (int offset = 0; offset < width; offset += Simd.Line)
                        {
                            Prefetch.Lines(c.At(row, column + offset), c.RowStride, height);
                        }

                        ProductKernel.Run<T>(a, b, depth, factor, c.At(row, column), c.RowStride);
                        continue;
                    }

                    RowCopy.Clear<T>(edge, height * width);
                    ProductKernel.Run<T>(a, b, depth, factor, edge, width);
                    for (int i = 0; i < Math.Min(height, c.Rows - row); i++)
                    {
                        for (int j = 0; j < Math.Min(width, c.Columns - column); j++)
                        {
                            *c.At(row + i, column + j) += edge[i * width + j];
                        }
                    }
                }
            }
        }
    }
}
