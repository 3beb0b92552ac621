using CsCheck;

namespace Pnt.Kernels.Tests;

public class MatrixTests
{
    private const double Tolerance = 1e-13;

    [Fact]
    public void Dense_and_banded_matrices_match_the_twin()
    {
        Gen.Select(Gen.Int[1, 700], Gen.Int[1, 500], Gen.Int[0, 600]).Holds(30, c =>
        {
            var (rows, columns, band) = c;
            double[] a =
            [
                .. Numbers
                        .Uniform(rows * columns, band)
                        .Select((value, i) => Math.Abs(i / columns - i % columns) <= band ? value : 0),
                ];
            AssertMatches(team => new DenseRows(a, rows, columns, team), add =>
            {
                for (int i = 0; i < a.Length; i++)
                {
                    add(i / columns, i % columns, a[i]);
                }
            });
        });
    }

    [Theory]
    [InlineData(1, 1, 3)]
    [InlineData(37, 11, 6)]
    [InlineData(3001, 523, 130)]
    [InlineData(501, 65_536, 40)]
    [InlineData(501, 70_001, 40)]
    public void Sparse_matrices_with_empty_rows_and_repeats_match_the_twin(int rows, int columns, int mostInRow)
    {
        var random = new Random(rows);
        int[] starts = new int[rows + 1];
        for (int row = 0; row < rows; row++)
        {
            starts[row + 1] = starts[row] + (row == 0 ? mostInRow : random.Next(mostInRow));
        }

        int[] indices = [columns - 1, .. Enumerable.Range(1, starts[^1] - 1).Select(_ => random.Next(columns))];
        double[] values = Numbers.Uniform(indices.Length, 3);
        AssertMatches(team => SparseRows.Create(columns, starts, indices, values, team), add =>
        {
            for (int row = 0; row < rows; row++)
            {
                for (int i = starts[row]; i < starts[row + 1]; i++)
                {
                    add(row, indices[i], values[i]);
                }
            }
        });
    }

    [Theory]
    [InlineData(new[] { 0, 1 }, new[] { 2 })]
    [InlineData(new[] { 0, 1 }, new[] { -1 })]
    [InlineData(new[] { 0, 2 }, new[] { 0 })]
    [InlineData(new[] { 0, 5, 1 }, new[] { 0 })]
    public void A_sparse_structure_that_points_outside_is_refused(int[] starts, int[] indices) =>
        Assert.Throws<ArgumentException>(() => SparseRows.Create(2, starts, indices, [1.0], Twin.One));

    [Theory]
    [InlineData(double.NaN, false)]
    [InlineData(double.NegativeInfinity, false)]
    [InlineData(double.MaxValue, true)]
    public void The_scan_finds_values_that_are_not_finite(double value, bool isFinite)
    {
        double[] a = new double[99 * 70];
        a[^2] = a[^1] = value;

        using var matrix = new DenseRows(a, 99, 70, Twin.Three);

        Assert.Equal(isFinite, matrix.IsFinite);
    }

    private static void AssertMatches(Func<WorkerTeam, RowMatrix> create, Action<Twin.AddEntry> entries)
    {
        using RowMatrix matrix = create(Twin.Three);
        Twin.AssertMatches(create, matrix.Rows, matrix.Columns, entries, Tolerance);

        double[] w = Numbers.Uniform(matrix.Rows, 4), y = Numbers.Uniform(matrix.Rows, 5), x = Numbers.Uniform(matrix.Columns, 6);
        double[] expectedS = y.Times(-0.7);
        double[] expectedG = new double[matrix.Columns];
        entries((row, column, value) => expectedS[row] += 1.5 * w[row] * value * x[column]);
        entries((row, column, value) => expectedG[column] += value * w[row] * expectedS[row]);
        double[] g = new double[matrix.Columns];

        matrix.MultiplyBoth(w, 1.5, x, -0.7, y, y, g);

        Numbers.AssertClose(expectedS, y, Tolerance);
        Numbers.AssertClose(expectedG, g, Tolerance);
    }
}
