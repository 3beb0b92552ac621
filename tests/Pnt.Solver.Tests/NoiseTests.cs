namespace Pnt.Solver.Tests;

public class NoiseTests
{
    private const int Size = 70;
    private const double Sigma = 2e-3, Share = 0.6;

    // That of AutoregressiveNoise.
    private static readonly double[] Covariance = [.. Enumerable.Range(0, Size * Size).Select(i =>
                Sigma
                * Sigma
                * Math.Pow(Share, Math.Abs(i / Size - i % Size))
                * (1 - Math.Pow(Share, 2 * Math.Min(i / Size, i % Size) + 2))
                / (1 - Share * Share)),
    ];

    [Fact]
    public void A_full_covariance_gives_the_answer_of_the_same_noise_as_a_users_model()
    {
        Bench bench = Bench.Of("heat", Size);
        SolverOptions options = new() { Rule = ParameterRule.Evidence, Tolerance = 1e-9 };

        double[] x = (bench with { Noise = NoiseModel.Correlated(Size, Covariance) }).Converge(options);

        Numbers.AssertClose((bench with { Noise = new AutoregressiveNoise(Size, Sigma, Share) }).Converge(options), x, 1e-6);
    }

    [Fact]
    public void Data_that_are_left_out_are_cut_from_the_covariance()
    {
        int[] kept = [.. Enumerable.Range(0, Size).Where(i => i % 7 != 3)];
        double[] values = [.. Numbers.Normal(Size, 1).Select((value, i) => kept.Contains(i) ? value : double.NaN)],
            fewer = [.. kept.Select(i => values[i])];
        NoiseModel masked = NoiseModel.Correlated(Size, Covariance, Array.ConvertAll(values, double.IsNaN));
        NoiseModel cut = NoiseModel.Correlated(
            kept.Length,
            [.. kept.SelectMany(row => kept.Select(column => Covariance[row * Size + column]))]);

        masked.Whiten(values);
        masked.WhitenTranspose(values);
        cut.Whiten(fewer);
        cut.WhitenTranspose(fewer);

        Assert.Equal((kept.Length, 0), (masked.ObservedCount, values[3]));
        Numbers.AssertClose(fewer, [.. kept.Select(i => values[i])], 1e-12);
    }

    [Theory]
    [InlineData(new[] { 1.0, 2, 2, 1 }, "positive definite")]
    [InlineData(new[] { 1.0, 0.5, 0, 1 }, "symmetric")]
    public void A_matrix_that_is_no_covariance_is_refused(double[] matrix, string cause) =>
        Assert.Contains(cause, Assert.Throws<ArgumentException>(() => NoiseModel.Correlated(2, matrix)).Message);
}
