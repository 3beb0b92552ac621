using CsCheck;

namespace Pnt.Kernels.Tests;

public class ToeplitzTests
{
    private const double Tolerance = 1e-13;

    private static readonly RadialProfile[] Profiles =
    [
        RadialProfile.Gaussian(), RadialProfile.Exponential(1), RadialProfile.Exponential(1.4), RadialProfile.Exponential(2),
        RadialProfile.Matern(1.5), RadialProfile.Matern(2.5), RadialProfile.Matern(3.5), RadialProfile.Matern(0.8),
    ];

    [Fact]
    public void Lines_match_the_twin() =>
        Gen.Select(Gen.Int[1, 700], Gen.Int[0, 7], Gen.Double[-2.5, 0.7])
            .Holds(60, c => AssertPlanned(new(1, 1, c.Item1), c.Item2, c.Item3));

    [Fact]
    public void Images_match_the_twin() =>
        Gen.Select(Gen.Int[1, 30], Gen.Int[1, 45], Gen.Int[0, 7], Gen.Double[-1.5, 1.3])
            .Holds(60, c => AssertPlanned(new(1, c.Item1, c.Item2), c.Item3, c.Item4));

    [Fact]
    public void No_plan_holds_more_than_is_told_beforehand()
    {
        using var team = new WorkerTeam(3);
        Extent[] grids = [new(1, 1, 1), new(1, 1, 300_000), new(1, 700, 900), new(1, 20_000, 3), new(3, 1, 20_000), new(40, 70, 90)];
        double[] steps = [5, 1, 0.3, 0.05, 1e-6];
        var cases = from grid in grids from profile in Profiles[..2] from step in steps select (grid, profile, step);
        foreach (var (grid, profile, step) in cases)
        {
            using ILinearMap plan = ToeplitzPlanner.Plan(profile, grid, (step, step, step), team);
            Assert.InRange(plan.Bytes, 0, ToeplitzPlanner.MostBytes(grid, team));
        }
    }

    [Fact]
    public void Volumes_match_the_twin() =>
        Gen.Select(Gen.Int[1, 7], Gen.Int[1, 9], Gen.Int[1, 20], Gen.Int[0, 7], Gen.Double[-1, 1.3])
            .Holds(60, c => AssertPlanned(new(c.Item1, c.Item2, c.Item3), c.Item4, c.Item5));

    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(1, 1, 1237)]
    [InlineData(1, 2, 3)]
    [InlineData(1, 190, 5)]
    [InlineData(1, 3, 333)]
    [InlineData(5, 14, 19)]
    public void The_circulant_plan_matches_the_twin_on_any_grid(int planes, int rows, int columns)
    {
        Extent grid = new(planes, rows, columns);
        var steps = (0.3, 0.2, 0.1);
        AssertMatches(team => new CirculantToeplitz(new(Profiles[4], grid - 1, steps, team), grid, team), Profiles[4], grid, steps);
    }

    [Theory]
    [InlineData(1, 1, 5000, 1, 0.002, typeof(RecursiveToeplitz))]
    [InlineData(1, 1, 5000, 0, 0.002, typeof(CirculantToeplitz))]
    [InlineData(1, 128, 128, 0, 1.4, typeof(Convolution))]
    [InlineData(1, 128, 128, 4, 0.01, typeof(CirculantToeplitz))]
    [InlineData(20, 64, 64, 0, 1, typeof(ChainedToeplitz))]
    public void The_planner_exploits_the_structure(int planes, int rows, int columns, int profile, double step, Type expected)
    {
        using ILinearMap plan = ToeplitzPlanner.Plan(Profiles[profile], new(planes, rows, columns), (step, step, step), Twin.One);

        Assert.IsType(expected, plan);
    }

    [Fact]
    public void The_recursion_keeps_its_digits_over_a_very_long_length_scale()
    {
        const int Length = 200_000;
        const double Step = 1e-5;
        using var product = new RecursiveToeplitz(Profiles[4], Length, Step, Twin.One);
        double[] impulse = new double[Length];
        double[] column = new double[Length];
        impulse[0] = 1;

        product.Multiply(impulse, column);

        Numbers.AssertClose([.. Enumerable.Range(0, Length).Select(i => Profiles[4].At(i * Step))], column, Tolerance);
    }

    private static void AssertPlanned(Extent grid, int profile, double logStep)
    {
        double step = Math.Pow(10, logStep);
        var steps = (1.7 * step, 0.8 * step, step);
        AssertMatches(team => ToeplitzPlanner.Plan(Profiles[profile], grid, steps, team), Profiles[profile], grid, steps);
    }

    private static void AssertMatches(
        Func<WorkerTeam, ILinearMap> create,
        RadialProfile profile,
        Extent grid,
        (double, double, double) steps)
    {
        int size = (int)grid.Volume;
        var points = Enumerable
            .Range(0, size)
            .Select(i => (Z: i / grid.Columns / grid.Rows, Y: i / grid.Columns % grid.Rows, X: i % grid.Columns))
            .ToArray();
        double[] lags = [.. points.Select(p => profile.At(Numbers.Norm([p.Z * steps.Item1, p.Y * steps.Item2, p.X * steps.Item3])))];
        Twin.AssertMatches(create, size, size, Entries, Tolerance);

        void Entries(Twin.AddEntry add)
        {
            for (int i = 0; i < size; i++)
            {
                for (int j = 0; j < size; j++)
                {
                    var (a, b) = (points[i], points[j]);
                    add(i, j, lags[(Math.Abs(a.Z - b.Z) * grid.Rows + Math.Abs(a.Y - b.Y)) * grid.Columns + Math.Abs(a.X - b.X)]);
                }
            }
        }
    }
}
