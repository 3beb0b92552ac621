namespace Pnt.Kernels.Tests;

public class DifferenceTests
{
    private const double Tolerance = 1e-12;
    private static readonly double[] Factors = [0.4, 1, 0.7];

    [Theory]
    [InlineData(1, 1, 2)]
    [InlineData(1, 1, 9001)]
    [InlineData(1, 37, 1)]
    [InlineData(1, 7, 5)]
    [InlineData(1, 130, 97)]
    [InlineData(5, 1, 18)]
    [InlineData(9, 31, 35)]
    public void Every_pass_matches_the_naive_differences(int planes, int rows, int columns)
    {
        Extent grid = new(planes, rows, columns);
        int n = (int)grid.Volume;
        int[] strides = [rows * columns, columns, 1], axes = [.. Enumerable.Range(0, 3).Where(axis => grid[axis] > 1)];
        (int Point, int Next, double Factor)[] links =
        [
            .. axes.SelectMany(axis => Enumerable.Range(0, n).Select(i =>
                i / strides[axis] % grid[axis] < grid[axis] - 1 ? (i, i + strides[axis], Factors[axis]) : (i, i, 0))),
        ];
        double[] Forward(double[] x) => [.. links.Select(link => link.Factor * (x[link.Next] - x[link.Point]))];
        double[] Squares(double[] field) =>
            [.. Enumerable.Range(0, n).Select(i => axes.Index().Sum(axis => Math.Pow(field[axis.Index * n + i], 2)))];
        double[] Backward(double a, double[] field, double b, double[] y)
        {
            double[] sum = y.Times(b);
            foreach (var (k, link) in links.Index())
            {
                sum[link.Next] += a * link.Factor * field[k];
                sum[link.Point] -= a * link.Factor * field[k];
            }

            return sum;
        }

        double[] x = Numbers.Uniform(n, 1), y = Numbers.Uniform(n, 2), w = Numbers.Uniform(n, 3), dx = Forward(x);
        double[] u = [.. Numbers.Uniform(links.Length, 4).Select((value, k) => links[k].Factor == 0 ? 0 : value)];
        var differences = new Differences(grid, Factors, Twin.Three);
        using GuardedArray gx = new(x), gw = new(w, guardsStart: true), target = new(y), dual = new(u), pull = new(new double[u.Length]);

        Numbers.AssertClose(Numbers.Dot(dx, dx), differences.AddLaplacian(2, gx.Span, 3, target.Span, target.Span), Tolerance);
        Numbers.AssertClose(Backward(2, dx, 3, y), target.Span.ToArray(), Tolerance);

        double[] weighted = [.. dx.Select((value, k) => w[k % n] * value)];
        double energy = differences.AddLaplacian(2, gx.Span, gw.Span, 3, y, target.Span);
        Numbers.AssertClose(Numbers.Dot(dx, weighted), energy, 1e-9);
        Numbers.AssertClose(Backward(2, weighted, 3, y), target.Span.ToArray(), Tolerance);
        Assert.Equal(energy, new Differences(grid, Factors, Twin.One).AddLaplacian(2, x, w, 3, y, new double[n]));

        differences.AddTransposed(2, dual.Span, 3, y, target.Span);
        Numbers.AssertClose(Backward(2, u, 3, y), target.Span.ToArray(), Tolerance);

        double[] spread = Squares(dx);
        Numbers.AssertClose(spread.Average(), differences.CopySquares(gx.Span, 1, target.Span, new double[n]), Tolerance);
        double rate = -1 / (1 + 2 * Numbers.Dot(Factors, Factors));
        spread = Backward(rate, Forward(spread), 1, spread);
        Numbers.AssertClose(Backward(rate, Forward(spread), 1, spread), target.Span.ToArray(), Tolerance);

        double[] q = [.. dx.Zip(u, (a, b) => a + b)], lengths = [.. Squares(q).Select(Math.Sqrt)];
        double[] cut = [.. q.Select((value, k) => value * 0.8 / Math.Max(lengths[k % n], 0.8))];
        double change = differences.Split(gx.Span, 0.8, dual.Span, pull.Span);
        Numbers.AssertClose(cut.Zip(u, (a, b) => (a - b) * (a - b)).Sum(), change, Tolerance);
        Numbers.AssertClose(cut, dual.Span.ToArray(), Tolerance);
        Numbers.AssertClose([.. q.Zip(cut, (a, b) => a - 2 * b)], pull.Span.ToArray(), Tolerance);
    }
}
