namespace Pnt.Kernels;

/// <summary>
/// A matrix stored by rows, dense or sparse. Its products are bound by memory, so it can also form A x and the transposed
/// product that depends on it in a single pass.
/// </summary>
internal abstract unsafe class RowMatrix(int rows, int columns, WorkerTeam team) : ILinearMap
{
    // Each band adds into a vector of its own, which is worth it only for a band with many entries in each column.
    private const int MinBandEntriesPerColumn = 32;
    private const int MinBandEntries = 1 << 15;
    private const int MaxBands = 64;

    // Rows that are read for A x are still in the first-level cache for Aᵀ s.
    private const int CachedEntries = 2048;

    private int[] _bandStarts = [];
    private VectorStack? _bandSums;
    private double[] _ones = [];
    private int _blockRows;

    public int Rows => rows;

    public int Columns => columns;

    public abstract double Cost { get; }

    /// <summary>The bytes of the matrix that a product reads.</summary>
    public abstract long MatrixBytes { get; }

    public virtual long Bytes => _ones.Length * VectorStack.BytesPerVector(columns);

    protected WorkerTeam Team => team;

    private VectorStack BandSums => _bandSums!;

    public void Multiply(ReadOnlySpan<double> input, Span<double> output)
    {
        Require.Product(input, columns, output, rows);
        fixed (double* x = input, y = output)
        {
            team.Run(new MultiplyJob(this, x, y), _ones.Length);
        }
    }

    public void MultiplyTranspose(ReadOnlySpan<double> input, Span<double> output)
    {
        Require.Product(input, rows, output, columns);
        fixed (double* y = input)
        {
            team.Run(new TransposeJob(this, y), _ones.Length);
        }

        AddBands(output);
    }

    /// <summary>s = a w ∘ (A x) + b y, and g = Aᵀ (w ∘ s). Empty weights stand for ones; s may be y.</summary>
    public void MultiplyBoth(
        ReadOnlySpan<double> w, double a, ReadOnlySpan<double> x, double b, ReadOnlySpan<double> y, Span<double> s, Span<double> g)
    {
        Require.Product(x, columns, s, rows);
        Require.Product(y, rows, g, columns);
        Require.Length(w, w.IsEmpty ? 0 : rows);
        fixed (double* pw = w, px = x, py = y, ps = s)
        {
            team.Run(new BothJob(this, pw, a, px, b, py, ps), _ones.Length);
        }

        AddBands(g);
    }

    public virtual void Dispose() => _bandSums?.Dispose();

    /// <summary>Cuts the rows into bands of equal work, given the number of entries before each group of rows and after the last.</summary>
    protected void PlanBands(ReadOnlySpan<long> entriesBeforeGroup)
    {
        long entries = entriesBeforeGroup[^1];
        int bands = (int)Math.Clamp(entries / Math.Max(MinBandEntries, (long)MinBandEntriesPerColumn * columns), 1, MaxBands);
        bands = entries > 4L * MinBandEntries ? Math.Max(2, bands & ~1) : bands;
        _bandStarts = new int[bands + 1];
        for (int band = 1, group = 0; band < bands; band++)
        {
            while (entriesBeforeGroup[group] < entries * band / bands)
            {
                group++;
            }

            _bandStarts[band] = Math.Min(group * RowKernels.Group, rows);
        }

        _bandStarts[bands] = rows;
        _bandSums = new VectorStack(bands, columns, team);
        _ones = new double[bands];
        _ones.AsSpan().Fill(1);
        _blockRows = RowKernels.Group * (int)Math.Clamp(CachedEntries * (entriesBeforeGroup.Length - 1L) / (entries + 1), 1, 64);
    }

    /// <summary>dots[r] = row (first + r) · x. The first row starts a group.</summary>
    protected abstract void Dots(int first, int count, double* x, double* dots);

    /// <summary>sum += Σ weights[r] × row (first + r). The first row starts a group.</summary>
    protected abstract void Accumulate(int first, int count, double* weights, double* sum);

    private void AddBands(Span<double> output)
    {
        output.Clear();
        BandSums.Accumulate(_ones, output);
    }

    private (int First, int End) Band(int band) => (_bandStarts[band], _bandStarts[band + 1]);

    private readonly struct MultiplyJob(RowMatrix matrix, double* x, double* y) : IJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ILanes<T>
        {
            var (first, end) = matrix.Band(chunk);
            matrix.Dots(first, end - first, x, y + first);
        }
    }

    private readonly struct TransposeJob(RowMatrix matrix, double* y) : IJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ILanes<T>
        {
            var (first, end) = matrix.Band(chunk);
            matrix.BandSums[chunk].Clear();
            fixed (double* sum = matrix.BandSums[chunk])
            {
                matrix.Accumulate(first, end - first, y + first, sum);
            }
        }
    }

    private readonly struct BothJob(RowMatrix matrix, double* w, double a, double* x, double b, double* y, double* s) : IJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ILanes<T>
        {
            var (first, end) = matrix.Band(chunk);
            double* dots = stackalloc double[matrix._blockRows];
            matrix.BandSums[chunk].Clear();
            fixed (double* sum = matrix.BandSums[chunk])
            {
                for (int row = first; row < end; row += matrix._blockRows)
                {
                    int count = Math.Min(matrix._blockRows, end - row);
                    matrix.Dots(row, count, x, dots);
                    for (int r = 0; r < count; r++)
                    {
                        double weight = w is null ? 1 : w[row + r];
                        s[row + r] = a * (weight * dots[r]) + b * y[row + r];
                        dots[r] = weight * s[row + r];
                    }

                    matrix.Accumulate(row, count, dots, sum);
                }
            }
        }
    }
}
