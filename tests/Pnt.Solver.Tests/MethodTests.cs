namespace Pnt.Solver.Tests;

public class MethodTests
{
    public static TheoryData<string, int, SolverMethod> DiscrepancyMethods => new MatrixData(
        SolverMethod.PntMd, SolverMethod.ChPnt, SolverMethod.Newton, SolverMethod.NewtonMinres, SolverMethod.TikhonovDiscrepancy);

    public static TheoryData<SolverMethod> AllMethods => [.. Enum.GetValues<SolverMethod>().Except([SolverMethod.Fbp])];

    [Theory]
    [MemberData(nameof(DiscrepancyMethods))]
    public void Each_discrepancy_method_reaches_the_dense_solution(string name, int size, SolverMethod method)
    {
        Bench bench = Bench.Of(name, size, noiseLevel: 0.03);
        DenseOracle oracle = DenseOracle.Of(bench);

        double[] x = bench.Converge(Bench.Tight with { Method = method, Tolerance = 1e-6 });

        Numbers.AssertClose(oracle.Solution(oracle.Discrepancy(TestProblem.Tau * bench.Model.Rows)), x, 1e-4);
    }

    [Fact]
    public void The_Cholesky_transformation_retraces_PNT()
    {
        Bench bench = Bench.Of("shaw", 150);

        Numbers.AssertClose(
            Lambdas(bench, new() { Method = SolverMethod.Pnt }),
            Lambdas(bench, new() { Method = SolverMethod.ChPnt }),
            1e-8);
    }

    [Fact]
    public void MINRES_retraces_the_direct_Newton_method()
    {
        Bench bench = Bench.Of("shaw", 150);

        Numbers.AssertClose(
            Lambdas(bench, new() { Method = SolverMethod.Newton }),
            Lambdas(bench, new() { Method = SolverMethod.NewtonMinres }),
            1e-4);
    }

    [Fact]
    public void PNT_md_starts_at_its_first_step()
    {
        Bench bench = Bench.Of("heat", 150);
        using InverseSolver solver = bench.Solver(new() { Method = SolverMethod.PntMd, FirstStep = 7 });

        solver.Solve(bench.Data, new double[150]);

        Assert.Equal(7, solver.History[0].Step);
        Assert.Equal(
            Lambdas(bench, new() { Method = SolverMethod.Pnt }),
            Lambdas(bench, new() { Method = SolverMethod.PntMd, FirstStep = 1 }));
    }

    [Theory]
    [InlineData("heat")]
    [InlineData("shaw")]
    public void No_lambda_beats_the_optimal_one_and_the_hybrid_method_is_near_the_discrepancy(string name)
    {
        Bench bench = Bench.Of(name, 200);
        DenseOracle oracle = DenseOracle.Of(bench);
        double Error(SolverMethod method) => Numbers.Distance(bench.Truth, bench.Converge(new() { Method = method, Truth = bench.Truth }));

        double least = Error(SolverMethod.TikhonovOptimal);

        Assert.All(Enumerable.Range(-20, 50), i =>
            Assert.True(least <= 1.0001 * Numbers.Distance(bench.Truth, oracle.Solution(Math.Pow(2, i / 2.0)))));
        Assert.InRange(Error(SolverMethod.GenHyb), least / 2, 3 * Error(SolverMethod.PntAdaptive));
    }

    [Fact]
    public void The_projected_influence_least_eigenvalue_and_condition_match_a_worked_example()
    {
        // BᵀB = [2 1; 1 2], with eigenvalues 1 and 3. With g = (1, 1), J has eigenvalues 2 and 2 ± √6 at λ = 1.
        var b = new Bidiagonal(2);
        b.Start(5, 1);
        b.Append(1, 1);
        b.Append(1, 9);
        var projected = new ProjectedTikhonov(b, 2);

        Assert.Equal(2.0 / 3 + 6.0 / 7, projected.Influence(2), 1e-14);
        Assert.Equal(1, projected.LeastEigenvalue(), 1e-5);
        Assert.Equal((Math.Sqrt(6) + 2) / (Math.Sqrt(6) - 2), JacobianCondition.Of(b, 1, [1, 1]), 1e-6);
    }

    [Theory]
    [MemberData(nameof(AllMethods))]
    public void No_method_allocates_in_a_second_solve(SolverMethod method)
    {
        using var team = new WorkerTeam(3);
        Bench bench = Bench.Of("shaw", 400, team: team);

        AllocationTests.AssertNoAllocation(bench, new() { Method = method, Team = team, Truth = bench.Truth, MaxIterations = 11 });
    }

    [Theory]
    [MemberData(nameof(AllMethods))]
    public void No_method_grinds_or_gives_NaN_when_the_noise_is_too_small(SolverMethod method)
    {
        Bench bench = Bench.Of("shaw", 150, noiseFactor: 1.0 / 3);

        var (x, result) = bench.Solve(new() { Method = method, Truth = bench.Truth });

        Assert.Equal(
            method is SolverMethod.GenHyb or SolverMethod.GenHybGcv or SolverMethod.TikhonovOptimal,
            result.Status == SolveStatus.Converged);
        Assert.InRange(result.Iterations, 1, 200);
        Assert.All(x, value => Assert.True(double.IsFinite(value)));
    }

    [Fact]
    public void Dense_methods_refuse_what_they_cannot_do_and_name_the_default()
    {
        Bench large = Bench.Of("blurshake", 101);
        Bench singular = Bench.Of("heat", 100) with { Prior = Covariance.OnGrid(CovarianceKernel.Gaussian(20), [100]) };

        Assert.Contains(
            "pnt-adaptive",
            Assert.Throws<ArgumentException>(() => large.Solver(new() { Method = SolverMethod.Newton })).Message);
        Assert.Contains("nugget", Assert.Throws<ArgumentException>(() => singular.Solver(new() { Method = SolverMethod.ChPnt })).Message);
        Assert.Throws<ArgumentException>(() => singular.Solver(new() { Method = SolverMethod.TikhonovOptimal }));
    }

    private static double[] Lambdas(Bench bench, SolverOptions options)
    {
        List<double> lambdas = [];
        using InverseSolver solver = bench.Solver(options with { MaxIterations = 10 });
        solver.Solve(bench.Data, new double[bench.Model.Columns], observer: step => lambdas.Add(step.Lambda));
        return [.. lambdas];
    }

    private sealed class MatrixData : TheoryData<string, int, SolverMethod>
    {
        public MatrixData(params SolverMethod[] methods)
        {
            foreach (SolverMethod method in methods)
            {
                Add("heat", 150, method);
                Add("shaw", 150, method);
                Add("spherical", 10, method);
            }
        }
    }
}
