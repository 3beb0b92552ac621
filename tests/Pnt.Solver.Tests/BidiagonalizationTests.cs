namespace Pnt.Solver.Tests;

public class BidiagonalizationTests
{
    [Theory]
    [InlineData("heat", 200, 14)]
    [InlineData("shaw", 200, 7)]
    [InlineData("blurshake", 14, 60)]
    public void The_bases_are_orthonormal_and_A_V_equals_U_B(string name, int size, int steps)
    {
        Bench bench = Bench.Of(name, size);
        using var model = new WhitenedModel(bench.Model, bench.Noise, WorkerTeam.Shared);
        using var process = new Bidiagonalization(model, bench.Prior, steps, steps + 1, Reorthogonalization.Full);
        model.Residual(bench.Data, [], process.RightHandSide);
        process.Start();
        Bidiagonal b = process.Matrix;
        while (b.Steps < steps)
        {
            process.Extend();
        }

        double[][] u = [.. Enumerable.Range(0, steps + 1).Select(j => process.DataVector(j).ToArray().Times(1 / b.Beta[j]))];
        double[] dual = new double[model.Columns];
        List<double[]> duals = [];
        for (int j = 0; j < steps; j++)
        {
            double[] v = new double[model.Columns], pulled = new double[model.Columns];
            process.Expand([.. new double[j], 1], v);
            double[] image = bench.Model.Times(v);
            bench.Noise.Whiten(image);
            Numbers.AssertClose([.. u[j].Zip(u[j + 1], (now, next) => b.Alpha[j] * now + b.Beta[j + 1] * next)], image, 1e-7);

            model.ApplyTranspose(u[j], pulled);
            duals.Add(dual = [.. pulled.Zip(dual, (p, d) => (p - b.Beta[j] * d) / b.Alpha[j])]);
            for (int i = 0; i <= j; i++)
            {
                Assert.Equal(i == j ? 1 : 0, Numbers.Dot(u[i], u[j]), 1e-13);
                Assert.Equal(i == j ? 1 : 0, Numbers.Dot(duals[i], v), 1e-7);
            }
        }
    }

    [Theory]
    [InlineData(3, 8, SolverMethod.Pnt)]
    [InlineData(40, 3, SolverMethod.Pnt)]
    [InlineData(3, 8, SolverMethod.PntAdaptive)]
    [InlineData(40, 3, SolverMethod.PntAdaptive)]
    public void After_a_breakdown_the_iteration_goes_on_in_the_final_space(int rows, int columns, SolverMethod method)
    {
        Bench bench = Bench.Of(LinearOperator.Dense(rows, columns, Numbers.Uniform(rows * columns, 1)), Covariance.Identity(columns));
        DenseOracle oracle = DenseOracle.Of(bench);

        var (x, result) = bench.Solve(Bench.Tight with { Method = method, Tau = 2 });

        Assert.Equal(SolveStatus.Converged, result.Status);
        Assert.True(method == SolverMethod.Pnt ? result.Iterations > 3 : result.Iterations == 3);
        Numbers.AssertClose(oracle.Solution(oracle.Discrepancy(2 * rows)), x, 1e-7);
    }

    [Theory]
    [InlineData("blurshake", 0)]
    [InlineData("blurshake", 9)]
    [InlineData("spherical", 4)]
    public void A_basis_that_does_not_fit_is_generated_again(string name, int spareVectors)
    {
        Bench bench = Bench.Of(name, 24, noiseLevel: 0.02);
        SolverOptions options = Bench.Tight with { Tolerance = 1e-7 };
        long limit =
            InverseSolver.LeastWorkspaceBytes(bench.Model.Rows, bench.Model.Columns, options) + 8L * spareVectors * bench.Model.Rows;
        using InverseSolver solver = bench.Solver(options with { MemoryLimit = limit });
        double[] x = new double[bench.Model.Columns], observed = [.. x], iterate = [.. x];

        SolveResult result = solver.Solve(bench.Data, x);
        solver.Solve(bench.Data, observed, observer: step => solver.CopyIterateLessMean(iterate));

        Assert.Equal(SolveStatus.Converged, result.Status);
        Assert.True(result.Iterations > 2 * spareVectors);
        Numbers.AssertClose(bench.Converge(options), x, 1e-6);
        Assert.Equal(x, observed);
        Assert.Equal(x, iterate);
    }

    [Fact]
    public void Reorthogonalization_is_kept_where_it_saves_steps()
    {
        Bench bench = Bench.Of("spherical", 96);
        int Steps(Reorthogonalization policy) => bench.Solve(new() { Reorthogonalization = policy }).Result.Iterations;

        Assert.Equal(Steps(Reorthogonalization.Full), Steps(Reorthogonalization.Automatic));
        Assert.True(Steps(Reorthogonalization.None) > 2 * Steps(Reorthogonalization.Automatic));
    }
}
