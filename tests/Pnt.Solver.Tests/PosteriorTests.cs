namespace Pnt.Solver.Tests;

public class PosteriorTests
{
    // Too little room for a basis of the problem's rank, which leaves only sampling.
    private static readonly SolverOptions Cramped = new() { MemoryLimit = 3_000_000 };

    [Theory]
    [InlineData("heat", 300)]
    [InlineData("shaw", 300)]
    [InlineData("blurshake", 14)]
    public void A_low_rank_or_small_problem_has_exact_standard_deviations(string name, int size)
    {
        Bench bench = Bench.Of(name, size);

        var (deviations, how, expected) = Deviations(bench, new());

        Assert.Equal(new PosteriorResult(), how);
        Assert.All(expected.Zip(deviations), pair => Numbers.AssertClose(pair.First, pair.Second, 0.01));
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(0, 0)]
    [InlineData(1, 1)]
    public void A_model_that_explains_nothing_has_infinite_error_bars(double entry, double datum)
    {
        using LinearOperator model = LinearOperator.Dense(2, 2, new[] { entry, entry, 0, 0 });
        using Covariance prior = Covariance.Identity(2);
        NoiseModel noise = NoiseModel.White(2, 1);
        SolveResult result = InverseSolver.SolveOnce(model, prior, noise, [0, datum], new() { EstimatesNoise = true }).Result;
        using var posterior = new Posterior(model, prior, noise, result);
        double[] deviations = new double[2], sample = new double[2];

        Assert.Equal(SolveStatus.Stalled, posterior.StandardDeviation(deviations).Status);
        Assert.Equal(SolveStatus.Stalled, posterior.SampleDeviation(0, sample));
        Assert.All(deviations, value => Assert.Equal(double.PositiveInfinity, value));
        Assert.All(sample, value => Assert.Equal(double.NaN, value));
    }

    [Fact]
    public void A_users_prior_and_noise_serve_too()
    {
        Bench heat = Bench.Of("heat", 80);
        Bench bench = heat with { Prior = new RandomWalkCovariance(80), Noise = new AutoregressiveNoise(80, 3e-3, 0.3) };

        var (deviations, _, expected) = Deviations(bench, new() { Rule = ParameterRule.Evidence });

        Numbers.AssertClose(expected, deviations, 0.01);
    }

    [Fact]
    public void Two_hundred_samples_give_a_mild_blur_within_eight_per_cent()
    {
        var (deviations, how, expected) = Deviations(Bench.Blurred(20, width: 0.9, sigma: 0.01), Cramped, samples: 200);

        Assert.Equal((SolveStatus.Converged, 200), (how.Status, how.SampleCount));
        Numbers.AssertClose(expected, deviations, 0.08);
        Numbers.AssertClose(Numbers.Norm(expected), Numbers.Norm(deviations), 0.015);
    }

    [Fact]
    public void Repeated_eigenvalues_are_not_taken_for_a_low_rank()
    {
        Bench bench = Bench.Of(new BlurOperator([60], [1], [1]), Covariance.Identity(60));

        var (deviations, _, expected) = Deviations(bench, new(), samples: 400);

        Numbers.AssertClose(expected, deviations, 0.06);
    }

    [Theory]
    [InlineData("heat")]
    [InlineData("shaw")]
    public void Samples_have_the_exact_spread_under_smooth_and_long_priors(string name)
    {
        Bench bench = Bench.Of(name, 120, noiseLevel: 2e-3);
        SolveResult result = bench.Solve(new() { Rule = ParameterRule.Evidence }).Result;
        using var posterior = new Posterior(bench.Model, bench.Prior, bench.Noise, result);

        double[][] samples = [.. Enumerable.Range(0, 600).Select(index => Sample(posterior, index, 120))];

        double[] spread = [.. Enumerable.Range(0, 120).Select(i => Math.Sqrt(samples.Average(sample => sample[i] * sample[i])))];
        Numbers.AssertClose(DenseOracle.Of(bench).StandardDeviation(bench.Prior, result.Lambda), spread, 0.06);
    }

    [Fact]
    public void Intervals_cover_truths_drawn_from_the_prior_with_the_noise_estimated()
    {
        const int Side = 20, Trials = 12;
        int covered = 0;
        for (int trial = 0; trial < Trials; trial++)
        {
            Bench bench = Bench.Blurred(Side, width: 1.5, sigma: 0.03, length: 4, seed: 10 * trial) with
            {
                Noise = NoiseModel.White(Side * Side, 1),
            };
            var (x, result) = bench.Solve(new() { EstimatesNoise = true });
            using var posterior = new Posterior(bench.Model, bench.Prior, bench.Noise, result);
            double[] deviations = new double[x.Length];
            posterior.StandardDeviation(deviations);
            covered += Enumerable.Range(0, x.Length).Count(i => Math.Abs(x[i] - bench.Truth[i]) <= 1.96 * deviations[i]);
        }

        Assert.InRange(covered / (double)(Trials * Side * Side), 0.93, 0.97);
    }

    [Fact]
    public void A_sample_depends_only_on_its_index_and_the_seed()
    {
        Bench bench = Bench.Blurred(20, width: 1, sigma: 0.05);
        SolveResult result = bench.Solve().Result;
        Posterior With(int seed) => new(bench.Model, bench.Prior, bench.Noise, result, Cramped with { Seed = seed });
        using Posterior first = With(5), second = With(5), other = With(6);
        List<double[]> seen = [];

        first.StandardDeviation(new double[400], 3, sample => seen.Add(sample.ToArray()));

        Assert.Equal(seen[2], Sample(second, 2, 400));
        Assert.NotEqual(seen[2], Sample(other, 2, 400));
    }

    [Fact]
    public void Cancelling_keeps_the_samples_so_far_and_disposal_ends_all_use()
    {
        Bench bench = Bench.Blurred(20, width: 1, sigma: 0.05);
        var posterior = new Posterior(bench.Model, bench.Prior, bench.Noise, bench.Solve().Result, Cramped);
        using var stop = new CancellationTokenSource();
        double[] deviations = new double[400];

        PosteriorResult how = posterior.StandardDeviation(deviations, 50, _ => stop.Cancel(), stop.Token);
        double[] only = Sample(posterior, 0, 400);
        posterior.Dispose();

        Assert.Equal((SolveStatus.Cancelled, 1), (how.Status, how.SampleCount));
        Numbers.AssertClose([.. only.Select(Math.Abs)], deviations, 1e-12);
        Assert.Throws<ObjectDisposedException>(() => posterior.SampleDeviation(0, deviations));
    }

    private static double[] Sample(Posterior posterior, int index, int size)
    {
        double[] sample = new double[size];
        Assert.Equal(SolveStatus.Converged, posterior.SampleDeviation(index, sample));
        return sample;
    }

    private static (double[] Found, PosteriorResult How, double[] Expected) Deviations(Bench bench, SolverOptions options, int samples = 50)
    {
        SolveResult result = bench.Solve(options with { MemoryLimit = null }).Result;
        using var posterior = new Posterior(bench.Model, bench.Prior, bench.Noise, result, options);
        double[] found = new double[bench.Model.Columns];
        return (found, posterior.StandardDeviation(found, samples), DenseOracle.Of(bench).StandardDeviation(bench.Prior, result.Lambda));
    }
}
