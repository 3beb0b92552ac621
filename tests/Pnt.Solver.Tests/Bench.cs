namespace Pnt.Solver.Tests;

/// <summary>A problem set up for a test.</summary>
internal sealed record Bench(LinearOperator Model, Covariance Prior, NoiseModel Noise, double[] Data, double[] Truth)
{
    public static readonly SolverOptions Tight = new() { Tau = TestProblem.Tau, Tolerance = 1e-9 };

    public static Bench Of(string name, int size, double noiseFactor = 1, WorkerTeam? team = null, double? noiseLevel = null)
    {
        TestProblem problem = TestProblem.Create(name, size, noiseLevel, team: team);
        return new(
            problem.Model,
            Covariance.OnGrid(problem.Prior, problem.Grid, [problem.Spacing], team),
            NoiseModel.Diagonal(problem.NoiseStandardDeviations.ToArray().Times(noiseFactor)),
            problem.Data.ToArray(),
            problem.Truth.ToArray());
    }

    /// <summary>A smooth truth through any model, with 1% of white noise.</summary>
    public static Bench Of(LinearOperator model, Covariance prior)
    {
        double[] truth = prior.Times(Numbers.Normal(model.Columns, 1));
        double[] clean = model.Times(truth);
        double sigma = 0.01 * Numbers.Norm(clean) / Math.Sqrt(clean.Length);
        return new(
            model,
            prior,
            NoiseModel.White(model.Rows, sigma),
            [.. clean.Zip(Numbers.Normal(model.Rows, 2), (b, e) => b + sigma * e)],
            truth);
    }

    public InverseSolver Solver(SolverOptions? options = null) => new(Model, Prior, Noise, options);

    public (double[] X, SolveResult Result) Solve(SolverOptions? options = null) =>
        InverseSolver.SolveOnce(Model, Prior, Noise, Data, options);

    public double[] Converge(SolverOptions? options = null)
    {
        var (x, result) = Solve(options);
        Assert.Equal(SolveStatus.Converged, result.Status);
        return x;
    }
}
