namespace Pnt.Kernels;

/// <summary>An uninitialized row-major matrix for the dense factorizations.</summary>
internal sealed unsafe class DenseMatrix(int rows, int columns) : IDisposable
{
    private readonly int _stride = Simd.OddStride(columns);
    private readonly AlignedBuffer<double> _values = new((long)rows * Simd.OddStride(columns));

    public int Rows => rows;

    public int Columns => columns;

    public MatrixView View => new(_values.Pointer, rows, columns, _stride, 1);

    public Span<double> this[int row] => _values.Slice((long)row * _stride, columns);

    public DenseMatrix Cleared()
    {
        _values.Cleared();
        return this;
    }

    /// <summary>The lower triangle becomes a × first + second, or a × first + I if there is no second.</summary>
    public void SetLowerSum(WorkerTeam team, double a, DenseMatrix first, DenseMatrix? second)
    {
        for (int row = 0; row < rows; row++)
        {
            Span<double> target = this[row][..(row + 1)];
            VectorPasses.Combine(team, a, first[row][..(row + 1)], second is null ? 0 : 1, (second ?? first)[row][..(row + 1)], target);
            target[row] += second is null ? 1 : 0;
        }
    }

    public void Dispose() => _values.Dispose();
}
