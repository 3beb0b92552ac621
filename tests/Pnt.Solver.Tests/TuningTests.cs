namespace Pnt.Solver.Tests;

public class TuningTests
{
    private static readonly SolverOptions Estimating = new() { EstimatesNoise = true };

    [Theory]
    [InlineData(1, 1, 2)]
    [InlineData(8, 4, 16)]
    public void The_learned_length_follows_the_truths(double length, double least, double most)
    {
        Bench bench = Bench.Blurred(40, width: 1, sigma: 0.05, length);

        LearnedPrior learned = Tuning.LearnPrior(bench.Model, bench.Noise, bench.Data, [40, 40], options: Estimating);
        LearnedPrior scaled = Tuning.LearnPrior(bench.Model, bench.Noise, bench.Data, [40, 40], spacing: [0.25], options: Estimating);

        Assert.InRange(learned.Kernel.Length, least, most);
        Assert.Equal((learned.Kernel.Length / 4, 0), (scaled.Kernel.Length, learned.PsfError));
    }

    [Fact]
    public void A_scene_with_little_fine_detail_gets_the_smoother_kernel()
    {
        Bench rough = Bench.Blurred(32, width: 0.8, sigma: 0.01);
        double[] softer = Bench.Noisy(rough.Model.Times(rough.Model.Times(rough.Truth)), 0.01, seed: 5);
        string Learned(double[] data) => Tuning.LearnPrior(rough.Model, rough.Noise, data, [32, 32], options: Estimating).Kernel.ToString();

        Assert.StartsWith("exponential:", Learned(rough.Data));
        Assert.StartsWith("matern:", Learned(softer));
    }

    [Fact]
    public void A_smooth_kernels_length_is_near_the_best_of_the_exact_evidence()
    {
        Bench bench = Bench.Of("heat", 150);
        double CostOf(double length)
        {
            DenseOracle oracle = DenseOracle.Of(bench with { Prior = Covariance.OnGrid(CovarianceKernel.Gaussian(length), [150]) });
            return oracle.Evidence(DenseOracle.Minimum(lambda => oracle.Evidence(lambda, 1).Cost, 0.1), 1).Cost;
        }

        LearnedPrior learned = Tuning.LearnPrior(bench.Model, bench.Noise, bench.Data, [150], family: CovarianceKernel.Gaussian(1));

        Assert.StartsWith("gaussian:", learned.Kernel.ToString());
        Assert.InRange(CostOf(learned.Kernel.Length) - Enumerable.Range(1, 8).Min(i => CostOf(2 * i)), -2, 1);
    }

    [Fact]
    public void A_wrong_psf_is_noticed_and_does_not_amplify_the_noise()
    {
        const int Side = 80;
        double[] truth = Bench.Scene(Side, 4, seed: 3),
            data = Bench.Noisy(Bench.Blur(Side, Psfs.Motion(7, 0), Boundary.Periodic).Times(truth), 0.01, 4);
        BlurOperator wrong = Bench.Blur(Side, Psfs.Motion(8, 0), Boundary.Periodic);
        NoiseModel noise = NoiseModel.White(Side * Side, 1);

        LearnedPrior learned = Tuning.LearnPrior(wrong, noise, data, [Side, Side], options: Estimating);

        Bench bench = new(wrong, Covariance.OnGrid(learned.Kernel, [Side, Side]), noise, data, truth);
        double Error(double psfError) => Numbers.Distance(truth, bench.Converge(Estimating with { PsfError = psfError, Tolerance = 0.01 }));
        Assert.True(Error(learned.PsfError) < Math.Min(0.9 * Error(0), Numbers.Distance(truth, data)));
    }

    [Theory]
    [InlineData(new[] { 30 }, new[] { 5 })]
    [InlineData(new[] { 9, 13 }, new[] { 4, 3 })]
    [InlineData(new[] { 4, 5, 6 }, new[] { 2, 3, 3 })]
    public void The_model_of_a_psf_error_passes_the_adjoint_test(int[] shape, int[] psfShape)
    {
        using var blur = new BlurOperator(shape, Numbers.Uniform(psfShape.Aggregate((a, b) => a * b), 1), psfShape);

        using LinearOperator widened = UncertainBlur.Widen(blur, Covariance.Identity(blur.Columns), 0.3, WorkerTeam.Shared).Model;

        Assert.InRange(widened.AdjointMismatch(), 0, 1e-12);
    }

    [Fact]
    public void The_constant_mean_fits_the_data_that_are_not_left_out()
    {
        using BlurOperator doubling = new([20], [2], [1]), blind = new([20], [1, -1], [2]), few = new([3], [2], [1]);
        double[] data = [double.NaN, .. Enumerable.Repeat(5.0, 19)];
        NoiseModel noise = NoiseModel.Diagonal([double.PositiveInfinity, .. Enumerable.Range(1, 19).Select(i => (double)i)]);

        Numbers.AssertClose(2.5, Tuning.ConstantMean(doubling, noise, data), 1e-14);
        Assert.Equal(0, Tuning.ConstantMean(blind, noise, data));
        Assert.Equal(0, Tuning.ConstantMean(few, NoiseModel.White(3, 1), [5, 5, 5]));
    }

    [Fact]
    public void A_second_opinion_finds_the_factor_by_which_the_noise_is_off()
    {
        Bench bench = Bench.Blurred(100, width: 1.5, sigma: 0.02);

        Numbers.AssertClose(
            1.0 / 3,
            Tuning.EstimateNoiseScale(bench.Model, NoiseModel.White(10_000, 0.06), bench.Data, [100, 100])!.Value,
            0.06);
    }

    [Theory]
    [InlineData(1.0 / 255)]
    [InlineData(257)]
    public void Rounding_is_seen_in_data_that_were_scaled_afterwards(double step)
    {
        double[] exact = Numbers.Normal(2000, 1).Times(20);

        Numbers.AssertClose(step / Math.Sqrt(12), Tuning.RoundingNoise([.. exact.Select(value => step * Math.Round(value))]), 1e-9);
        Assert.Equal(0, Tuning.RoundingNoise(exact));
    }

    [Fact]
    public void Neighbors_are_compared_along_each_axis()
    {
        double[] white = Numbers.Normal(6000, 1), striped = [.. white.Select((_, i) => white[i % 60])];

        Assert.InRange(Tuning.NeighborCorrelation(white, [100, 60]), -0.04, 0.04);
        Numbers.AssertClose(0.99, Tuning.NeighborCorrelation(striped, [100, 60]), 1e-12);
    }
}
