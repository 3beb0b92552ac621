namespace Pnt.Solver.Tests;

/// <summary>A scan of some balls, as a user would pose it. Its data are line integrals with the noise of 5,000 counts.</summary>
internal sealed record Scanned(Balls Object, int[] Shape, double[] Data, ScanSettings Settings)
{
    public List<InversionWarning> Warnings { get; } = [];

    public static Scanned Of(int views = 60, double range = 180, int detectors = 64, double? center = null, Balls? balls = null)
    {
        balls ??= Balls.Usual;
        return new(balls, [views, detectors], Noisy(balls.Project(Balls.Spread(views, range), detectors, center)),
            new() { Angles = new(null, 0, range) });
    }

    public static double[] Noisy(double[] clean, int seed = 1) =>
        [.. clean.Zip(Numbers.Normal(clean.Length, seed), (value, noise) => value + noise * Math.Sqrt(Math.Exp(value) / 5000))];

    /// <summary>The same with each datum changed, by its view, its detector and its value.</summary>
    public Scanned With(Func<int, int, double, double> change) =>
        new(Object, Shape, [.. Data.Select((value, i) => change(i / Shape[^1], i % Shape[^1], value))], Settings);

    public InversionResult Run(InversionOptions? options = null, WorkerTeam? team = null)
    {
        Warnings.Clear();
        Workshop workshop =
            new(Vocabulary.CSharp, team ?? WorkerTeam.Shared, MemoryBudget.ForJob(long.MaxValue, Vocabulary.CSharp), Warnings.Add);
        Problem problem = ScanProblem.Pose(new(Shape, Data), Settings, workshop);
        using LinearOperator model = problem.Model;
        InversionResult result = Inversion.Run(model, problem.Data.Span, problem.Complete(options ?? new(), new()
        {
            NoiseStd = options?.NoiseStd.Single is { } noise ? ShapedArray.Of(noise) : null,
        }));
        Warnings.AddRange(result.Warnings);
        return result;
    }

    public double Error(InversionResult? result = null)
    {
        result ??= Run();
        Assert.Equal(SolveStatus.Converged, result.Status);
        return Object.ErrorOf(result.Solution, result.Shape[^1]);
    }
}
