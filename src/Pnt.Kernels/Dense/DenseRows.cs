using System.Buffers;

namespace Pnt.Kernels;

/// <summary>A row-major matrix in the caller's memory. Zeros at the ends of its rows, as in a triangle or a band, are skipped.</summary>
internal sealed unsafe class DenseRows : RowMatrix
{
    private const int GroupsPerScan = 16;

    private readonly Support[] _supports;
    private readonly long _entries;
    private readonly nint _stride;
    private MemoryHandle _pin;

    public DenseRows(ReadOnlyMemory<double> values, int rows, int columns, WorkerTeam team)
        : this(Pin(values, (long)rows * columns), rows, columns, columns, team)
    {
    }

    /// <summary>Uses a matrix that the caller keeps alive.</summary>
    public DenseRows(DenseMatrix matrix, WorkerTeam team)
        : this(new(matrix.View.At(0, 0)), matrix.Rows, matrix.Columns, matrix.View.RowStride, team)
    {
    }

    private DenseRows(MemoryHandle pin, int rows, int columns, nint stride, WorkerTeam team)
        : base(rows, columns, team)
    {
        _pin = pin;
        _stride = stride;
        _supports = new Support[Simd.DivideUp(rows, RowKernels.Group)];
        team.Run(new ScanJob(this), Simd.DivideUp(_supports.Length, GroupsPerScan));

        long[] entriesBefore = new long[_supports.Length + 1];
        for (int group = 0; group < _supports.Length; group++)
        {
            entriesBefore[group + 1] = entriesBefore[group] + (long)RowKernels.Group * _supports[group].Length;
        }

        _entries = entriesBefore[^1];
        IsFinite = Array.TrueForAll(_supports, support => support.IsFinite);
        PlanBands(entriesBefore);
    }

    ~DenseRows() => _pin.Dispose();

    public bool IsFinite { get; }

    public override double Cost => _entries;

    public override long MatrixBytes => sizeof(double) * _entries;

    public ReadOnlySpan<double> this[int row] => new(Row(row), Columns);

    public override void Dispose()
    {
        base.Dispose();
        _pin.Dispose();
        GC.SuppressFinalize(this);
    }

    protected override void Dots(int first, int count, double* x, double* dots)
    {
        for (int r = 0; r < count; r += RowKernels.Group)
        {
            var (start, length, _) = _supports[(first + r) / RowKernels.Group];
            int group = Math.Min(RowKernels.Group, count - r);
            if (Simd.IsWide)
            {
                RowKernels.Dots<Lanes512>(Row(first + r) + start, _stride, group, x + start, length, dots + r);
            }
            else
            {
                RowKernels.Dots<LanesNative>(Row(first + r) + start, _stride, group, x + start, length, dots + r);
            }
        }
    }

    protected override void Accumulate(int first, int count, double* weights, double* sum)
    {
        for (int r = 0; r < count; r += RowKernels.Group)
        {
            var (start, length, _) = _supports[(first + r) / RowKernels.Group];
            int group = Math.Min(RowKernels.Group, count - r);
            if (Simd.IsWide)
            {
                RowKernels.Accumulate<Lanes512>(Row(first + r) + start, _stride, group, weights + r, length, sum + start);
            }
            else
            {
                RowKernels.Accumulate<LanesNative>(Row(first + r) + start, _stride, group, weights + r, length, sum + start);
            }
        }
    }

    private static MemoryHandle Pin(ReadOnlyMemory<double> values, long length)
    {
        Require.Length(values.Span, length, nameof(values));
        return values.Pin();
    }

    private double* Row(int row)
    {
        ObjectDisposedException.ThrowIf(_pin.Pointer is null, this);
        return (double*)_pin.Pointer + row * _stride;
    }

    private Support Scan(int group)
    {
        int start = Columns;
        int end = 0;
        bool isFinite = true;
        for (int row = group * RowKernels.Group; row < Math.Min(Rows, (group + 1) * RowKernels.Group); row++)
        {
            var bits = new ReadOnlySpan<long>(Row(row), Columns);
            int first = bits.IndexOfAnyExcept(0);
            if (first >= 0)
            {
                isFinite &= Finite.IndexOfOther(new ReadOnlySpan<double>(Row(row), Columns)[first..]) < 0;
                start = Math.Min(start, first / Simd.Line * Simd.Line);
                end = Math.Max(end, bits.LastIndexOfAnyExcept(0) + 1);
            }
        }

        return end == 0 ? new(0, 0, true) : new(start, Math.Min(Simd.RoundUp(end, Simd.Line), Columns) - start, isFinite);
    }

    /// <summary>The columns in which a group of rows is not all zero.</summary>
    private readonly record struct Support(int Start, int Length, bool IsFinite);

    private readonly struct ScanJob(DenseRows matrix) : IJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ILanes<T>
        {
            for (int group = chunk * GroupsPerScan; group < Math.Min(matrix._supports.Length, (chunk + 1) * GroupsPerScan); group++)
            {
                matrix._supports[group] = matrix.Scan(group);
            }
        }
    }
}
