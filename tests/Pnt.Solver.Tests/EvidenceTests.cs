namespace Pnt.Solver.Tests;

public class EvidenceTests
{
    private static readonly SolverOptions Estimating = new() { EstimatesNoise = true };

    // A low rank gives the traces exactly. The blur's come from probes.
    public static TheoryData<string, double> Problems => new() { { "heat", 0.02 }, { "shaw", 0.02 }, { "blur", 0.15 } };

    [Theory]
    [MemberData(nameof(Problems))]
    public void Lambda_has_the_greatest_marginal_likelihood(string name, double tolerance)
    {
        Bench bench = Problem(name);
        DenseOracle oracle = DenseOracle.Of(bench);

        var (x, result) = bench.Solve(new() { Rule = ParameterRule.Evidence });

        Assert.Equal((SolveStatus.Converged, 1), (result.Status, result.NoiseScale));
        Numbers.AssertClose(DenseOracle.Minimum(lambda => oracle.Evidence(lambda, 1).Cost, result.Lambda), result.Lambda, tolerance);
        Numbers.AssertClose(oracle.Solution(result.Lambda), x, 1e-4);
    }

    [Theory]
    [MemberData(nameof(Problems))]
    public void The_noise_is_found_along_with_lambda(string name, double tolerance)
    {
        Bench bench = Problem(name);
        DenseOracle oracle = DenseOracle.Of(bench);

        var (x, result) = bench.Solve(Estimating);

        double ratio = result.Lambda / result.NoiseScale / result.NoiseScale;
        double best = DenseOracle.Minimum(t => oracle.Evidence(t, null).Cost, ratio);
        Numbers.AssertClose(best, ratio, 1.5 * tolerance);
        Numbers.AssertClose(oracle.Evidence(best, null).NoiseScale, result.NoiseScale, tolerance / 4);
        Numbers.AssertClose(1, result.NoiseScale, 0.1);
        Numbers.AssertClose(oracle.Solution(ratio), x, 1e-4);
    }

    [Theory]
    [MemberData(nameof(Problems))]
    public void A_fixed_lambda_is_solved_for_and_can_leave_the_noise_open(string name, double tolerance)
    {
        Bench bench = Problem(name);
        DenseOracle oracle = DenseOracle.Of(bench);

        var (x, result) = bench.Solve(new() { FixedLambda = 0.7 });
        SolveResult open = bench.Solve(Estimating with { FixedLambda = 0.7 }).Result;

        Assert.Equal((SolveStatus.Converged, 0.7, 0.7), (result.Status, result.Lambda, open.Lambda));
        Numbers.AssertClose(oracle.Solution(0.7), x, 1e-4);
        Numbers.AssertClose(DenseOracle.Minimum(scale => oracle.Evidence(0.7, scale).Cost, 1), open.NoiseScale, tolerance / 3);
    }

    [Fact]
    public void Repeated_eigenvalues_are_all_counted()
    {
        // The data's Krylov space has one dimension here, and the true λ is the variance less the noise's.
        double[] data = Numbers.Normal(400, 1).Times(3);
        using var identity = new BlurOperator([400], [1], [1]);

        SolveResult result = InverseSolver.SolveOnce(
            identity, Covariance.Identity(400), NoiseModel.White(400, 1), data, new() { Rule = ParameterRule.Evidence }).Result;

        Numbers.AssertClose(Numbers.Dot(data, data) / 400 - 1, result.Lambda, 0.01);
    }

    [Theory]
    [InlineData(1e-9)]
    [InlineData(1e9)]
    public void The_estimate_does_not_depend_on_units(double unit)
    {
        Bench bench = Problem("blur");
        var (expected, plain) = bench.Solve(Estimating);

        var (x, result) = (bench with { Data = bench.Data.Times(unit) }).Solve(Estimating);

        Numbers.AssertClose(expected.Times(unit), x, 1e-3);
        Numbers.AssertClose(unit * plain.NoiseScale, result.NoiseScale, 1e-3);
    }

    [Fact]
    public void The_answer_depends_on_the_seed_alone()
    {
        Bench bench = Problem("blur");
        using InverseSolver solver = bench.Solver(Estimating);
        double[] x = new double[bench.Model.Columns];
        solver.Solve(bench.Truth, x);

        SolveResult result = solver.Solve(bench.Data, x);

        Assert.Equal(bench.Solve(Estimating).X, x);
        Assert.NotEqual(result.Lambda, bench.Solve(Estimating with { Seed = 1 }).Result.Lambda);
    }

    [Fact]
    public void Data_with_no_noise_converge_and_a_floor_holds_the_estimate_up()
    {
        Bench bench = Problem("blur");
        bench = bench with { Data = bench.Model.Times(bench.Truth), Noise = NoiseModel.White(bench.Model.Rows, 1) };

        SolveResult free = bench.Solve(Estimating).Result, floored = bench.Solve(Estimating with { LeastNoiseScale = 0.01 }).Result;

        Assert.Equal((SolveStatus.Converged, SolveStatus.Converged, true), (free.Status, floored.Status, floored.IsNoiseAtLimit));
        Assert.InRange(free.NoiseScale, 0, 0.002);
        Numbers.AssertClose(0.01, floored.NoiseScale, 1e-12);
    }

    [Fact]
    public void Data_that_the_mean_explains_return_it()
    {
        Bench bench = Problem("blur");
        using InverseSolver solver = bench.Solver(Estimating);
        double[] mean = [.. bench.Truth.Select(_ => 0.3)], x = new double[mean.Length];

        SolveResult result = solver.Solve(mean, x, mean);

        Assert.Equal((SolveStatus.Converged, 0), (result.Status, result.Iterations));
        Assert.Equal(mean, x);
    }

    [Fact]
    public void A_mean_that_is_the_least_squares_fit_keeps_an_error_bar_of_that_fits_size()
    {
        double[] column = [.. Enumerable.Range(1, 10).Select(i => (double)i)], data = Bench.Noisy(column.Times(3), 0.1, seed: 1);
        Bench bench = new(LinearOperator.Dense(10, 1, column), Covariance.Identity(1), NoiseModel.White(10, 0.1), data, [3]);
        using InverseSolver solver = bench.Solver(new() { Rule = ParameterRule.Evidence });
        double[] x = new double[1], deviation = new double[1];

        SolveResult result = solver.Solve(data, x, [Numbers.Dot(column, data) / Numbers.Dot(column, column)]);
        using var posterior = new Posterior(bench.Model, bench.Prior, bench.Noise, result);
        posterior.StandardDeviation(deviation);

        Assert.Equal(SolveStatus.Converged, result.Status);
        Assert.InRange(deviation[0] * Numbers.Norm(column) / 0.1, 0.6, 1);
    }

    [Fact]
    public void Settings_that_contradict_each_other_are_refused()
    {
        Bench bench = Bench.Of("heat", 20);
        SolverOptions[] bad =
        [
            Estimating with { Rule = ParameterRule.Discrepancy }, Estimating with { Method = SolverMethod.Pnt },
            new() { Rule = ParameterRule.Evidence, FixedLambda = 1 }, new() { FixedLambda = 0 }, new() { PsfError = 0.1 },
        ];

        Assert.All(bad, options => Assert.ThrowsAny<ArgumentException>(() => bench.Solver(options)));
    }

    private static Bench Problem(string name) => name == "blur" ? Bench.Blurred(18, width: 1.2, sigma: 0.03) : Bench.Of(name, 150);
}
