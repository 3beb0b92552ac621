namespace Pnt.Solver.Tests;

/// <summary>The convex priors, bounds and counts, against the conditions that their minima must meet.</summary>
public class MinimumTests
{
    private const int Rows = 9, Columns = 11, Count = 80;
    private const double Sigma = 0.1, Mu = 3;

    private static readonly SolverOptions Tight = new() { FixedLambda = 1 / Mu, Tolerance = 1e-8, MaxIterations = 100_000 };

    private readonly LinearOperator _model;
    private readonly double[] _truth = [.. Enumerable.Range(0, Rows * Columns).Select(i => i / Columns > 3 && i % Columns < 6 ? 1.0 : 0)];
    private readonly double[] _data;

    public MinimumTests()
    {
        double[] matrix = [.. Numbers.Uniform(Count * _truth.Length, 1).Select(value => Math.Max(value - 0.7, 0) * 3)];
        _model = LinearOperator.Dense(Count, _truth.Length, matrix);
        _data = Bench.Noisy(_model.Times(_truth), Sigma, 2);
    }

    [Theory]
    [InlineData(double.NegativeInfinity, double.PositiveInfinity)]
    [InlineData(0, 0.9)]
    public void L1_meets_its_conditions(double low, double high)
    {
        double[] x = Solve(new() { Prior = Prior.L1, Bounds = (low, high) }), pull = Pull(x);

        double[] stepped = [.. x.Zip(pull, (value, force) => value + force / 100)];
        Numbers.AssertClose(x, [.. stepped.Select(q => Math.Clamp(q - Math.Clamp(q, -Mu / 100, Mu / 100), low, high))], 1e-6);
        Assert.InRange(x.Count(value => value == 0), 10, x.Length - 10);
    }

    [Theory]
    [InlineData(double.NegativeInfinity, double.PositiveInfinity)]
    [InlineData(0.05, 0.9)]
    public void The_total_variation_is_as_low_as_a_plain_primal_dual_method_finds(double low, double high)
    {
        const double Step = 0.02;
        double[] x = Solve(new() { Prior = Prior.TotalVariation, Bounds = (low, high) }), other = new double[x.Length];
        var dual = new (double Down, double Across)[x.Length];
        for (int round = 0; round < 30_000; round++)
        {
            double[] pull = Pull(other), before = other;
            for (int i = 0; i < x.Length; i++)
            {
                pull[i] += dual[i].Down + dual[i].Across - (i >= Columns ? dual[i - Columns].Down : 0) - (i > 0 ? dual[i - 1].Across : 0);
            }

            other = [.. other.Zip(pull, (value, force) => Math.Clamp(value + Step * Sigma * Sigma * force, low, high))];
            double[] ahead = [.. other.Zip(before, (now, then) => 2 * now - then)];
            for (int i = 0; i < x.Length; i++)
            {
                var (down, across) = Slope(ahead, i);
                down = dual[i].Down + 100 * down;
                across = dual[i].Across + 100 * across;
                double share = Mu / Math.Max(double.Hypot(down, across), Mu);
                dual[i] = (share * down, share * across);
            }
        }

        double Cost(double[] at) => Math.Pow(Numbers.Distance(_data, _model.Times(at)) * Numbers.Norm(_data) / Sigma, 2) / 2 +
            Mu * Enumerable.Range(0, at.Length).Select(i => Slope(at, i)).Sum(slope => double.Hypot(slope.Down, slope.Across));
        Numbers.AssertClose(Cost(other), Cost(x), 1e-6);
        Assert.All(x, value => Assert.InRange(value, low, high));
    }

    [Theory]
    [InlineData("identity")]
    [InlineData("exponential:l=3")]
    public void A_gaussian_prior_within_bounds_meets_its_conditions(string prior)
    {
        double[] x = Solve(new() { Prior = Prior.Parse(prior), Bounds = (0, 0.9) });
        using Covariance covariance =
            prior == "identity" ? Covariance.Identity(x.Length) : Covariance.OnGrid(CovarianceKernel.Exponential(3), [Rows, Columns]);

        AssertBoundedMinimum(x, Pull(x), covariance, Mu, (0, 0.9), 1e-5);
    }

    [Theory]
    [InlineData("exponential:l=3")]
    [InlineData("exponential:l=3,wrap=12")]
    public void So_does_one_whose_rank_is_too_high_to_store(string text)
    {
        const double Weight = 3e-4;
        Shot shot = Shot.Of([26, 24], Shot.Leaves(30), noise: 3, "gaussian:sigma=0.7");
        using var blur = new BlurOperator(
            [26, 24], [1 / 16.0, 0.125, 1 / 16.0, 0.125, 0.25, 0.125, 1 / 16.0, 0.125, 1 / 16.0], [3, 3], Boundary.Reflect);
        Prior prior = Prior.Parse(text);
        InversionOptions options =
            new() { Prior = prior, NoiseStd = 3, Bounds = (95, 150), Solver = Tight with { FixedLambda = 1 / Weight } };

        double[] x = Inversion.Run(blur, shot.Data, options).Solution;

        using Covariance covariance = Covariance.OnGrid(prior.Kernel!, [26, 24]);
        double[] pull = blur.TimesTransposed([.. shot.Data.Zip(blur.Times(x), (b, fit) => (b - fit) / 9)]);
        AssertBoundedMinimum(x, pull, covariance, Weight, (95, 150), 1e-5);
    }

    [Fact]
    public void Counts_with_a_gain_an_offset_and_a_background_meet_poissons_equations()
    {
        const double Gain = 2, Offset = 10, Read = 3, Background = 30, Weight = 1e-3;
        double[] means =
            [.. _model.Times([.. _truth.Select(value => 20 + 40 * value)]).Select(value => (value + Background - Offset) / Gain)];
        double[] data = Bench.Noisy([.. Shot.Counted(means, 1).Select(count => Offset + Gain * count)], Read, 2);
        InversionOptions options = new()
        {
            Prior = Prior.Identity,
            Noise = NoiseLaw.Poisson(Gain, Offset, Read),
            Background = Background,
            Solver = Tight with { FixedLambda = 1 / Weight },
        };

        double[] x = Inversion.Run(_model, data, options).Solution;

        double[] slopes =
            [.. data.Zip(_model.Times(x), (b, fit) => (b - fit - Background) / (Gain * (fit + Background - Offset) + Read * Read))];
        Numbers.AssertClose(x.Times(Weight), _model.TimesTransposed(slopes), 1e-4);
    }

    [Theory]
    [InlineData("tv")]
    [InlineData("l1")]
    [InlineData("exponential:l=3")]
    public void The_discrepancy_rule_meets_its_target_within_bounds(string prior)
    {
        SolverOptions rule = new() { Rule = ParameterRule.Discrepancy, Tau = 1.2 };
        double[] x = Solve(new() { Prior = Prior.Parse(prior), Bounds = (0, 2) }, rule);

        Numbers.AssertClose(1.2 * Count, Math.Pow(Numbers.Distance(_data, _model.Times(x)) * Numbers.Norm(_data) / Sigma, 2), 3e-4);
        InversionOptions tooLow = new() { Prior = Prior.Parse(prior), Bounds = (0, 0.3), NoiseStd = Sigma, Solver = rule };
        Assert.Equal(SolveStatus.NoiseTooSmall, Inversion.Run(_model, _data, tooLow).Status);
    }

    [Theory]
    [InlineData("tv")]
    [InlineData("l1")]
    [InlineData("roughness")]
    [InlineData("patches")]
    public void With_its_own_weight_each_prior_beats_the_gaussian_one_on_a_matrix(string prior)
    {
        double Error(Prior used) => Numbers.Distance(_truth, Solve(new() { Prior = used }, new() { Rule = ParameterRule.Evidence }));

        Assert.InRange(Error(Prior.Parse(prior)), 0, 0.9 * Error(Prior.Identity));
    }

    private static (double Down, double Across) Slope(double[] x, int i) =>
        (i + Columns < x.Length ? x[i + Columns] - x[i] : 0, i % Columns < Columns - 1 ? x[i + 1] - x[i] : 0);

    /// <summary>A short step along the gradient, put back into the bounds, must lead nowhere.</summary>
    private static void AssertBoundedMinimum(
        double[] x, double[] pull, Covariance prior, double mu, (double Low, double High) bounds, double tolerance)
    {
        double[] inverse = new double[x.Length], rest = [.. x], direction = [.. x];
        while (Numbers.Norm(rest) > 1e-12 * Numbers.Norm(x))
        {
            double[] image = prior.Times(direction);
            double size = Numbers.Dot(rest, rest), step = size / Numbers.Dot(direction, image);
            Lines.AddScaled(step, direction, inverse);
            Lines.AddScaled(-step, image, rest);
            direction = [.. rest.Zip(direction.Times(Numbers.Dot(rest, rest) / size), (a, b) => a + b)];
        }

        double length = Numbers.Norm(x) / Numbers.Norm(pull) / 10;
        Numbers.AssertClose(
            x, [.. x.Select((value, i) => Math.Clamp(value + length * (pull[i] - mu * inverse[i]), bounds.Low, bounds.High))], tolerance);
        Assert.InRange(x.Count(value => value < bounds.Low + 1e-4 || value > bounds.High - 1e-4), 5, x.Length - 5);
    }

    private double[] Pull(double[] x) => _model.TimesTransposed([.. _data.Zip(_model.Times(x), (b, fit) => (b - fit) / (Sigma * Sigma))]);

    private double[] Solve(InversionOptions options, SolverOptions? solver = null)
    {
        InversionResult result =
            Inversion.Run(_model, _data, options with { NoiseStd = Sigma, Grid = [Rows, Columns], Solver = solver ?? Tight });
        Assert.Equal(SolveStatus.Converged, result.Status);
        return result.Solution;
    }
}
