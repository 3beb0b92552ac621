namespace Pnt.Solver.Tests;

public class ConvergenceTests
{
    public static TheoryData<string, string> Kinds => Catalog.EachKind();

    [Theory]
    [InlineData("heat")]
    [InlineData("shaw")]
    public void Both_methods_reach_the_dense_solution_and_the_default_takes_no_more_steps(string name)
    {
        Bench bench = Bench.Of(name, 200);
        DenseOracle oracle = DenseOracle.Of(bench);
        double lambda = oracle.Discrepancy(TestProblem.Tau * 200);
        SolverOptions options = Bench.Tight with { Tolerance = 1e-8 };

        var adaptive = bench.Solve(options);
        var paper = bench.Solve(options with { Method = SolverMethod.Pnt });

        foreach (var (x, result) in new[] { adaptive, paper })
        {
            Assert.Equal(SolveStatus.Converged, result.Status);
            Numbers.AssertClose(lambda, result.Lambda, 1e-6);
            Numbers.AssertClose(oracle.Solution(lambda), x, 1e-6);
        }

        Assert.True(adaptive.Result.Iterations <= paper.Result.Iterations);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Every_kind_of_operator_and_prior_reaches_the_dense_solution(string model, string prior)
    {
        Bench bench = Bench.Of(Catalog.Operator(model, 12), Catalog.Prior(prior, 12));
        DenseOracle oracle = DenseOracle.Of(bench);

        double[] x = bench.Converge(Bench.Tight with { Tau = 1.4 });

        Numbers.AssertClose(oracle.Solution(oracle.Discrepancy(1.4 * bench.Model.Rows)), x, 1e-6);
    }

    [Theory]
    [InlineData("heat", 300)]
    [InlineData("shaw", 300)]
    [InlineData("blurshake", 24)]
    [InlineData("spherical", 24)]
    public void The_papers_merit_never_rises_and_lambda_stays_positive(string name, int size)
    {
        Bench bench = Bench.Of(name, size);
        using InverseSolver solver = bench.Solver(new() { Method = SolverMethod.Pnt, Tau = TestProblem.Tau });

        SolveResult result = solver.Solve(bench.Data, new double[bench.Model.Columns]);

        Iteration[] history = solver.History.ToArray();
        Assert.Equal(SolveStatus.Converged, result.Status);
        Assert.Equal(Enumerable.Range(1, result.Iterations), history.Select(step => step.Step));
        Assert.All(history, step => Assert.True(step.Lambda > 0));
        Assert.All(history.Zip(history.Skip(1)), pair => Assert.True(pair.Second.Merit <= pair.First.Merit));
    }

    [Fact]
    public void The_merit_and_the_residual_are_those_of_the_full_problem()
    {
        Bench bench = Bench.Of("shaw", 100) with { Prior = Covariance.Identity(100) };
        using InverseSolver solver = bench.Solver(new() { Method = SolverMethod.Pnt, Tau = 1.1, MaxIterations = 6 });
        double[] x = new double[100];

        SolveResult result = solver.Solve(bench.Data, new double[100], observer: step =>
        {
            solver.CopyIterateLessMean(x);
            double[] residual = [.. bench.Model.Times(x).Zip(bench.Data, (ax, b) => ax - b)];
            bench.Noise.Whiten(residual);
            double misfit = Numbers.Dot(residual, residual);
            bench.Noise.WhitenTranspose(residual);
            double[] gradient =
            [
                .. bench.Model.TimesTransposed(residual).Zip(x, (g, value) => step.Lambda * g + value),
                (misfit - 110) / 2,
            ];
            Numbers.AssertClose(misfit, step.ResidualSquared, 1e-9);
            Numbers.AssertClose(Numbers.Dot(gradient, gradient) / 2, step.Merit, 1e-8);
        });

        Assert.Equal((SolveStatus.MaxIterations, 6), (result.Status, result.Iterations));
    }

    [Theory]
    [InlineData(1e-9, 1)]
    [InlineData(1e9, 1)]
    [InlineData(1, 1e-9)]
    [InlineData(1, 1e9)]
    [InlineData(3e-7, 7e8)]
    public void Units_change_the_default_answer_only_by_their_factor(double modelScale, double dataScale)
    {
        foreach (string name in new[] { "heat", "shaw" })
        {
            var (expected, plain) = Bench.Of(name, 300).Solve();
            Bench bench = Bench.Of(name, 300, noiseFactor: dataScale);

            var (x, result) = (
                bench with
                {
                    Model = new WrappedOperator(bench.Model, modelScale),
                    Data = bench.Data.Times(dataScale),
                }
            ).Solve();

            Assert.Equal((SolveStatus.Converged, plain.Iterations), (result.Status, result.Iterations));
            Numbers.AssertClose(expected.Times(dataScale / modelScale), x, 1e-9);
        }
    }

    [Theory]
    [InlineData("heat", 700)]
    [InlineData("blurshake", 100)]
    [InlineData("spherical", 64)]
    public void Any_number_of_threads_gives_the_same_bits(string name, int size)
    {
        using WorkerTeam one = new(1), three = new(3);

        Assert.Equal(
            Bench.Of(name, size, team: one).Converge(new() { Team = one }),
            Bench.Of(name, size, team: three).Converge(new() { Team = three }));
    }

    [Fact]
    public void The_error_bound_holds()
    {
        Bench bench = Bench.Of("blurshake", 14) with { Prior = Covariance.Identity(196) };

        var (x, result) = bench.Solve(new() { Tolerance = 1e-2 });

        Assert.InRange(Numbers.Distance(x, DenseOracle.Of(bench).Solution(result.Lambda)), 0, result.ErrorBound);
        Assert.InRange(result.ErrorBound, 0, 1e-2);
    }

    [Fact]
    public void A_users_noise_model_and_a_prior_mean_reach_the_dense_solution()
    {
        Bench bench = Bench.Of("shaw", 120) with { Noise = new AutoregressiveNoise(120, 0.03, 0.5) };
        double[] mean = [.. Enumerable.Range(0, 120).Select(i => 1 + i / 200.0)], x = new double[120];
        DenseOracle oracle = DenseOracle.Of(bench with { Data = [.. bench.Data.Zip(bench.Model.Times(mean), (b, ax) => b - ax)] });
        using InverseSolver solver = bench.Solver(Bench.Tight);

        solver.Solve(bench.Data, x, mean);

        Numbers.AssertClose([.. oracle.Solution(oracle.Discrepancy(TestProblem.Tau * 120)).Zip(mean, (a, b) => a + b)], x, 1e-6);
    }

    [Fact]
    public void Data_that_are_left_out_act_as_rows_that_are_not_there()
    {
        double[] matrix = Numbers.Uniform(30 * 20, 1);
        Bench kept = Bench.Of(LinearOperator.Dense(25, 20, matrix.AsMemory(0, 25 * 20)), Covariance.Identity(20)) with
        {
            Noise = NoiseModel.White(25, 0.2),
        };
        Bench masked = kept with
        {
            Model = LinearOperator.Dense(30, 20, matrix),
            Noise = NoiseModel.Diagonal([.. Enumerable.Repeat(0.2, 25), .. Enumerable.Repeat(double.PositiveInfinity, 5)]),
            Data = [.. kept.Data, double.NaN, 1e9, double.NaN, 0, double.PositiveInfinity],
        };

        Numbers.AssertClose(kept.Converge(Bench.Tight), masked.Converge(Bench.Tight), 1e-8);
    }
}
