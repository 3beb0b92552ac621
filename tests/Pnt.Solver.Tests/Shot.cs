namespace Pnt.Solver.Tests;

/// <summary>A scene behind a blur, with its data. The truth has no margin.</summary>
internal sealed record Shot(BlurOperator Blur, double[] Data, double[] Truth)
{
    public static readonly InversionOptions Auto = new() { Prior = Prior.Auto };

    public int Columns => Blur.Layout.DataShape[^1];

    /// <summary>The scene is a function of an index on each axis. A noise of null is that of counts.</summary>
    public static Shot Of(
        int[] shape, Func<int, int, int, double> scene, double? noise, string psf =
            "gaussian:sigma=1.5", WorkerTeam? team = null, int seed = 1)
    {
        PointSpread spread = PointSpread.Parse(psf, shape);
        BlurOperator blur = shape.Length == 1
            ? new(shape, Marginal(spread), [spread.Shape[1]], team: team)
            : new(shape, spread.Values, spread.Shape, team: team);
        var (_, rows, columns) = Extent.From(blur.SolutionShape);
        double[] whole = [.. Enumerable.Range(0, blur.Columns).Select(i => scene(i / columns / rows, i / columns % rows, i % columns))];
        double[] truth = new double[blur.Rows], clean = blur.Times(whole);
        blur.CopyFrame(whole, truth);
        return new(blur, noise is { } sigma ? Bench.Noisy(clean, sigma, seed) : Counted(clean, seed), truth);
    }

    /// <summary>Overlapping discs of all sizes on a slope: the dead leaves model of a photograph.</summary>
    public static Func<int, int, int, double> Leaves(int side, int seed = 1)
    {
        var random = new Random(seed);
        double Next() => random.NextDouble();
        (double Row, double Column, double Radius, double Level) Disc(int index) =>
            (side * Next(), side * Next(), 2.5 / Math.Sqrt(0.01 + Next()), 30 + 190 * Next());
        var discs = Enumerable.Range(0, side * side / 250).Select(Disc).ToArray();
        return (_, row, column) => 15.0 * column / side +
            discs.FirstOrDefault(disc => double.Hypot(row - disc.Row, column - disc.Column) < disc.Radius, (0, 0, 0, 100)).Level;
    }

    /// <summary>One point in so many is lit, with a wide range of brightness.</summary>
    public static Func<int, int, int, double> Stars(int rarity, double sky, double flux = 600)
    {
        var random = new Random(2);
        return (_, _, _) => sky + (random.Next(rarity) == 0 ? flux / (0.1 + random.NextDouble()) : 0);
    }

    public static double[] Counted(double[] means, int seed)
    {
        var random = new Random(seed);
        double Draw(double mean)
        {
            int count = -1;
            for (double time = 0; time <= mean; time -= Math.Log(1 - random.NextDouble()))
            {
                count++;
            }

            return Math.Max(count, 0);
        }

        return Array.ConvertAll(means, Draw);
    }

    public InversionResult Run(InversionOptions? options = null)
    {
        InversionResult result = Inversion.Run(Blur, Data, options ?? Auto);
        Assert.Equal(SolveStatus.Converged, result.Status);
        return result;
    }

    public double Error(InversionResult result) => Numbers.Distance(Truth, result.Solution);

    /// <summary>The same with each datum changed, by its row, its column and its value.</summary>
    public Shot With(Func<int, int, double, double> change) =>
        this with { Data = [.. Data.Select((value, i) => change(i / Columns, i % Columns, value))] };

    private static double[] Marginal(PointSpread spread)
    {
        int side = spread.Shape[1];
        return [.. spread.Values.ToArray().Index().GroupBy(tap => tap.Index % side, tap => tap.Item).Select(column => column.Sum())];
    }
}
