namespace Pnt.Perf;

/// <summary>Whole solves on a warm solver. The work is one solve, so a share compares runs and means nothing alone.</summary>
internal static class SolveCases
{
    private static readonly (string Name, int Size, string Limit)[] Problems =
    [
        ("heat", 5000, MachineLimits.Bandwidth), ("shaw", 3000, MachineLimits.Bandwidth), ("blurshake", 128, MachineLimits.Peak),
        ("blurspeckle", 128, MachineLimits.Peak), ("spherical", 128, MachineLimits.Bandwidth),
    ];

    public static Case[] All =>
        [.. Problems.Select(p => new Case($"solve-{p.Name}-{p.Size}", p.Limit, () => Solve(p.Name, p.Size))), .. Scaling];

    /// <summary>Twenty plain steps of one deblurring at sizes a factor of 10 apart in pixels.</summary>
    private static IEnumerable<Case> Scaling =>
        ((int[])[410, 1296, 4096]).Select(side => new Case($"steps-blur-{side}", MachineLimits.Bandwidth, () =>
    {
        Picture psf = Psfs.Defocus(7);
        var model = new BlurOperator([side, side], psf.Values.Span, [psf.Rows, psf.Columns], Boundary.Reflect);
        Covariance prior = Covariance.OnGrid(CovarianceKernel.Gaussian(1), [side, side]);
        long limit = 30L * sizeof(double) * model.Rows;
        var options = new SolverOptions { MaxIterations = 20, Preconditioning = Preconditioning.None, MemoryLimit = limit };
        var solver = new InverseSolver(model, prior, NoiseModel.White(model.Rows, 1e-3), options);
        AlignedBuffer<double> data = Case.RandomVector(model.Rows), x = Case.RandomVector(model.Columns);
        return new(() => solver.Solve(data.Span, x.Span), options.MaxIterations * data.Bytes, solver, prior, model, data, x);
    }));

    private static Workload Solve(string name, int size)
    {
        TestProblem problem = TestProblem.Create(name, size);
        Covariance prior = Covariance.OnGrid(problem.PriorKernel, problem.Grid, [problem.Spacing]);
        InverseSolver solver = new(
            problem.Model,
            prior,
            NoiseModel.Diagonal(problem.NoiseStandardDeviations.Span),
            new() { Tau = TestProblem.Tau });
        double[] x = new double[prior.Size];
        return new(() => solver.Solve(problem.Data.Span, x), problem.Data.Length * (double)sizeof(double), solver, prior, problem);
    }
}
