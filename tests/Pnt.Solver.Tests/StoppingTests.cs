namespace Pnt.Solver.Tests;

public class StoppingTests
{
    [Theory]
    [InlineData("shaw", SolverMethod.PntAdaptive)]
    [InlineData("shaw", SolverMethod.Pnt)]
    [InlineData("heat", SolverMethod.PntAdaptive)]
    [InlineData("heat", SolverMethod.Pnt)]
    public void Noise_that_is_too_small_is_named_quickly_with_what_can_be_reached(string name, SolverMethod method)
    {
        var (x, result) = Bench.Of(name, 500, noiseFactor: 1.0 / 3).Solve(new() { Method = method });

        Assert.Equal(SolveStatus.NoiseTooSmall, result.Status);
        Assert.InRange(result.Iterations, 1, 150);

        // Each step can absorb about one datum's worth of the noise, whose variance is nine times the stated one.
        Numbers.AssertClose(9 * (500 - result.Iterations), result.LeastResidualSquared, 0.1);
        Assert.All(x, value => Assert.True(double.IsFinite(value)));
    }

    [Fact]
    public void A_blur_that_could_only_fit_its_noise_is_given_up_early()
    {
        Bench bench = Bench.Blurred(96, width: 2, sigma: 0.01);

        SolveResult result = (bench with { Noise = NoiseModel.White(96 * 96, 0.005) }).Solve().Result;

        Assert.Equal(SolveStatus.NoiseTooSmall, result.Status);
        Assert.InRange(result.Iterations, 100, 1000);
    }

    [Fact]
    public void Forty_honest_noise_draws_on_heat_all_converge()
    {
        Bench bench = Bench.Of("heat", 1000);
        double[] clean = bench.Model.Times(bench.Truth), x = new double[1000];
        double sigma = 0.05 * Numbers.Norm(clean) / Math.Sqrt(1000);
        using InverseSolver solver = (bench with { Noise = NoiseModel.White(1000, sigma) }).Solver();
        double[] draws = Bench.Noisy([.. Enumerable.Repeat(clean, 40).SelectMany(data => data)], sigma, seed: 0);

        Assert.All(draws.Chunk(1000), data => Assert.Equal(SolveStatus.Converged, solver.Solve(data, x).Status));
    }

    [Fact]
    public void Data_that_the_model_cannot_see_at_all_are_too_noisy_for_it()
    {
        using LinearOperator model = LinearOperator.Dense(2, 1, new double[] { 1, 0 });

        var (x, result) = InverseSolver.SolveOnce(model, Covariance.Identity(1), NoiseModel.White(2, 0.1), [0, 5]);

        Assert.Equal((SolveStatus.NoiseTooSmall, 0.0, 2500.0), (result.Status, x[0], result.LeastResidualSquared));
    }

    [Fact]
    public void Noise_that_is_too_large_returns_the_prior_mean()
    {
        Bench bench = Bench.Of("heat", 100, noiseFactor: 2);
        using InverseSolver solver = bench.Solver();
        double[] x = new double[100];

        SolveResult result = solver.Solve(bench.Data, x, priorMean: bench.Truth);

        Assert.Equal((SolveStatus.NoiseTooLarge, 0, 0.0), (result.Status, result.Iterations, result.Lambda));
        Assert.Equal(bench.Truth, x);
    }

    [Fact]
    public void Cancelling_returns_the_current_iterate()
    {
        Bench bench = Bench.Of("heat", 100);
        using InverseSolver solver = bench.Solver();
        using var cancellation = new CancellationTokenSource();
        double[] x = new double[100];

        SolveResult result = solver.Solve(
            bench.Data,
            x,
            default,
            step => (step.Step == 5 ? cancellation : null)?.Cancel(),
            cancellation.Token);

        Assert.Equal((SolveStatus.Cancelled, 5), (result.Status, result.Iterations));
        Assert.Equal(bench.Solve(new() { MaxIterations = 5 }).X, x);
    }

    [Fact]
    public void A_wrong_transpose_is_never_reported_as_converged()
    {
        Bench bench = Bench.Of("blurshake", 12, noiseLevel: 0.02);

        SolveResult result = (bench with { Model = new WrappedOperator(bench.Model) { TransposeError = 0.5 } }).Solve().Result;

        Assert.NotEqual(SolveStatus.Converged, result.Status);
    }

    [Fact]
    public void Misuse_throws()
    {
        Bench bench = Bench.Of("heat", 20);
        using InverseSolver solver = bench.Solver();
        double[] x = new double[20];

        Assert.Throws<ArgumentException>(() => solver.Solve(new double[19], x));
        Assert.Throws<ArgumentException>(() => solver.Solve(x, x));
        Assert.Throws<ArgumentException>(() => solver.Solve([double.NaN, .. new double[19]], x));
        Assert.Throws<InvalidOperationException>(() => solver.CopyIterateLessMean(x));
        Assert.Throws<InvalidOperationException>(() => solver.Solve(bench.Data, x, observer: _ => solver.Solve(bench.Data, x)));
        Assert.Throws<ArgumentException>(() => (bench with { Prior = Covariance.Identity(21) }).Solver());
        Assert.Throws<ArgumentOutOfRangeException>(() => bench.Solver(new() { Tolerance = 0 }));
        Assert.Throws<InsufficientMemoryException>(() => bench.Solver(new() { MemoryLimit = 1000 }));
        Assert.Throws<ArithmeticException>(() => (bench with { Model = new WrappedOperator(bench.Model, double.NaN) }).Solve());
    }

    [Fact]
    public void A_prior_that_is_not_positive_semidefinite_is_refused()
    {
        using LinearOperator model = LinearOperator.Dense(2, 2, new double[] { 1, 0, 0, 1 });
        using Covariance prior = Covariance.Dense(2, new double[] { 1, 3, 3, 1 });

        Assert.Throws<ArithmeticException>(() => InverseSolver.SolveOnce(model, prior, NoiseModel.White(2, 0.1), [1, -1]));
    }
}
