using System.Numerics.Tensors;

namespace Pnt.Gallery;

/// <summary>A symmetric positive definite matrix whose entries lie near its diagonal, and then its Cholesky factor L.</summary>
internal sealed class BandMatrix(int size, int reach)
{
    private readonly double[] _entries = new double[size * (reach + 1)];

    /// <summary>An entry on or below the diagonal.</summary>
    public ref double this[int row, int column] => ref _entries[row * reach + reach + column];

    public void Clear() => Array.Clear(_entries);

    /// <summary>A matrix that is not positive definite leaves NaN.</summary>
    public void Factor()
    {
        for (int row = 0; row < size; row++)
        {
            for (int first = FirstOf(row), column = first; column <= row; column++)
            {
                double rest = this[row, column] - TensorPrimitives.Dot(Stretch(row, first, column), Stretch(column, first, column));
                this[row, column] = column < row ? rest / this[column, column] : Math.Sqrt(rest);
            }
        }
    }

    /// <summary>Overwrites each right-hand side with its solution. A row of L serves them all while it is in the cache.</summary>
    public void Solve(double[][] sides)
    {
        for (int row = 0; row < size; row++)
        {
            foreach (double[] side in sides)
            {
                side[row] -= TensorPrimitives.Dot(Stretch(row, FirstOf(row), row), side.AsSpan(FirstOf(row)..row));
                side[row] /= this[row, row];
            }
        }

        for (int row = size - 1; row >= 0; row--)
        {
            foreach (double[] side in sides)
            {
                side[row] /= this[row, row];
                Span<double> before = side.AsSpan(FirstOf(row)..row);
                TensorPrimitives.MultiplyAdd(Stretch(row, FirstOf(row), row), -side[row], before, before);
            }
        }
    }

    private int FirstOf(int row) => Math.Max(row - reach, 0);

    private ReadOnlySpan<double> Stretch(int row, int first, int end) => _entries.AsSpan(row * reach + reach + first, end - first);
}
