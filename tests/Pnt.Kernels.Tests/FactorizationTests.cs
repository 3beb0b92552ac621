using CsCheck;

namespace Pnt.Kernels.Tests;

public class FactorizationTests
{
    [Fact]
    public void The_matrix_product_matches_the_twin_plain_and_transposed()
    {
        Gen.Select(Gen.Int[1, 230], Gen.Int[1, 210], Gen.Int[1, 300], Gen.Bool).Holds(12, c =>
        {
            var (m, n, depth, isTransposed) = c;
            using DenseMatrix a = Random(m, depth, 1), b = isTransposed ? Random(depth, n, 2) : Random(n, depth, 2), sum = Random(m, n, 3);
            double[] left = Values(a), right = Values(b);
            double[] expected = [.. Values(sum).Select((value, i) => value - 2 * Enumerable.Range(0, depth)
                .Sum(k => left[i / n * depth + k] * right[isTransposed ? k * n + i % n : i % n * depth + k]))];
            using var product = new MatrixProduct(230, Twin.Three);

            product.Add(-2, a.View, isTransposed ? b.View.Transposed : b.View, sum.View);

            Numbers.AssertClose(expected, Values(sum), 1e-13);
        });
    }

    [Theory]
    [InlineData(1)]
    [InlineData(24)]
    [InlineData(25)]
    [InlineData(411)]
    public void The_factor_solves_and_inverts_with_the_same_bits_on_any_team(int n)
    {
        double Entry(int i, int j) => Math.Exp(-0.3 * Math.Abs(i - j)) + (i == j ? 0.01 * i : 0);
        double[] Times(double[] x) => [.. Enumerable.Range(0, n).Select(i => x.Select((value, j) => Entry(i, j) * value).Sum())];
        double[] x = Numbers.Uniform(n, 1);
        double[][] solved = [.. new[] { Twin.One, Twin.Three }.Select(team =>
        {
            using DenseMatrix factor = Fill(n, n, Entry), inverse = new(n, n), work = new(n, n);
            using var product = new MatrixProduct(n, team);
            Assert.True(Cholesky.TryFactor(factor.View, product));
            Cholesky.Invert(factor, inverse, work, product);
            double[] b = Times(x);
                Numbers.AssertClose(
                    x,
                    [.. x.Select((_, i) => b.Select((value, j) => inverse[Math.Max(i, j)][Math.Min(i, j)] * value).Sum())],
                    1e-12);
            Cholesky.Solve(factor, b);
            return b;
        })];

        Numbers.AssertClose(x, solved[0], 1e-12);
        Assert.Equal(solved[0], solved[1]);
    }

    [Fact]
    public void An_indefinite_matrix_is_noticed()
    {
        using DenseMatrix matrix = Fill(70, 70, (i, j) => i == j ? 1 : i == 65 && j == 3 ? 1.01 : 0);
        using var product = new MatrixProduct(70, Twin.One);

        Assert.False(Cholesky.TryFactor(matrix.View, product));
    }

    private static DenseMatrix Random(int rows, int columns, int seed)
    {
        double[] values = Numbers.Uniform(rows * columns, seed);
        return Fill(rows, columns, (i, j) => values[i * columns + j]);
    }

    private static DenseMatrix Fill(int rows, int columns, Func<int, int, double> entry)
    {
        var matrix = new DenseMatrix(rows, columns);
        for (int i = 0; i < rows * columns; i++)
        {
            matrix[i / columns][i % columns] = entry(i / columns, i % columns);
        }

        return matrix;
    }

    private static double[] Values(DenseMatrix matrix) => [.. Enumerable.Range(0, matrix.Rows).SelectMany(row => matrix[row].ToArray())];
}
