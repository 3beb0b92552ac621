namespace Pnt.Solver.Tests;

public class OperatorTests
{
    public static TheoryData<string> Kinds => [.. Catalog.Operators];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Every_operator_passes_the_adjoint_test(string kind)
    {
        using LinearOperator model = Catalog.Operator(kind, 45);

        Assert.InRange(model.AdjointMismatch(), 0, 1e-12);
    }

    [Fact]
    public void The_adjoint_test_exposes_a_wrong_transpose()
    {
        using var model = new WrappedOperator(Catalog.Operator("zero", 10)) { TransposeError = 0.1 };

        Assert.InRange(model.AdjointMismatch(), 1e-5, 10);
    }

    [Fact]
    public void Blur_is_convolution_about_half_the_size_rounded_down()
    {
        using var blur = new BlurOperator([6], [1, 2, 3, 4], [4], Boundary.Zero);

        Assert.Equal([0, 1, 2, 3, 4, 0], blur.Times([0, 0, 0, 1, 0, 0]));
    }

    [Fact]
    public void An_unknown_boundary_adds_the_margin_that_the_blur_reads()
    {
        using var blur = new BlurOperator([2, 3], [0, 0, 0, 0, 0, 1], [2, 3], psfCenter: [0, 0]);
        double[] scene = [.. Enumerable.Range(0, 15).Select(i => (double)i)];
        double[] frame = new double[6];

        blur.CopyFrame(scene, frame);

        Assert.Equal([3, 5], blur.SolutionShape.ToArray());
        Assert.Equal([7, 8, 9, 12, 13, 14], frame);
        Assert.Equal([0, 1, 2, 5, 6, 7], blur.Times(scene));
    }

    [Fact]
    public void Bad_arguments_are_named()
    {
        Assert.Contains(
            "row 1, column 0",
            Assert.Throws<ArgumentException>(() => LinearOperator.Dense(2, 2, new[] { 1, 2, double.NaN, 4 })).Message);
        Assert.Contains(
            "row 2, column 1",
            Assert.Throws<ArgumentException>(() => LinearOperator.Sparse(2, [0, 1, 1, 2], [0, 1], [1, double.NaN])).Message);
        Assert.Contains("symmetric", Assert.Throws<ArgumentException>(() => Covariance.Dense(2, new[] { 1, 0.5, 0.2, 1 })).Message);
        Assert.Throws<ArgumentException>(() => new BlurOperator([4, 4], [1, 1], [1, 2], psfCenter: [0, 2]));
        Assert.Throws<ArgumentOutOfRangeException>(() => NoiseModel.Diagonal([1, -1]));
        Assert.Throws<ArgumentOutOfRangeException>(() => CovarianceKernel.Exponential(1, nu: 2.5));
        Assert.Throws<ArgumentOutOfRangeException>(() => Covariance.OnGrid(CovarianceKernel.Gaussian(1), [100_000, 100_000]));
    }

    [Fact]
    public void A_grid_covariance_has_the_papers_formulas()
    {
        (CovarianceKernel Kernel, Func<double, double> Formula)[] cases =
        [
            (CovarianceKernel.Gaussian(2, nugget: 0.25), r => Math.Exp(-r * r / 8) + (r == 0 ? 0.25 : 0)),
            (CovarianceKernel.Exponential(2, 1.5), r => Math.Exp(-Math.Pow(r / 2, 1.5))),
            (CovarianceKernel.Matern(2, 1.5), r => (1 + Math.Sqrt(3) * r / 2) * Math.Exp(-Math.Sqrt(3) * r / 2)),
        ];
        foreach (var (kernel, formula) in cases)
        {
            using Covariance prior = Covariance.OnGrid(kernel, [3, 4], [0.5, 2]);
            double[] distances = [.. Enumerable.Range(0, 12).Select(i => double.Hypot(0.5 * (i / 4), 2 * (i % 4)))];

            Numbers.AssertClose([.. distances.Select(formula)], prior.Times([1, .. new double[11]]), 1e-14);
            Numbers.AssertClose([.. distances.Select(formula)], [.. distances.Select(kernel.At)], 1e-14);
        }
    }
}
