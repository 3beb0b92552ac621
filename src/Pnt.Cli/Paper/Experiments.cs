using System.Diagnostics;

namespace Pnt.Cli;

/// <summary>The paper's figures. A smaller size than the paper's gives a quick look.</summary>
internal sealed class Experiments(Screen screen, Workshop workshop, int? lineSize, int? imageSize)
{
    public static readonly double[] NoiseLevels = [5e-2, 1e-1, 5e-1];

    private const int NoiseStudySteps = 150;

    private static readonly SolverMethod[] LineMethods =
    [
        SolverMethod.PntAdaptive, SolverMethod.Pnt, SolverMethod.ChPnt, SolverMethod.Newton, SolverMethod.GenHyb,
        SolverMethod.TikhonovDiscrepancy, SolverMethod.TikhonovOptimal,
    ];

    private static readonly SolverMethod[] ImageMethods =
    [
        SolverMethod.PntAdaptive,
        SolverMethod.Pnt,
        SolverMethod.PntMd,
        SolverMethod.GenHyb,
    ];

    private SolverOptions Options => new() { Tau = TestProblem.Tau, Team = workshop.Team };

    public IReadOnlyList<Outcome> Convergence(string name)
    {
        bool isLine = name is "heat" or "shaw";
        SolverOptions options = Options with { FirstStep = DemoInput.FirstStep(name), Tolerance = isLine ? 1e-8 : 1e-4 };
        return Compare(name, null, options, isLine ? LineMethods : ImageMethods);
    }

    /// <summary>genHyb is run past its stopping rule, as in the paper, to show where its error goes.</summary>
    public IReadOnlyList<Outcome> NoiseStudy(double level) => Compare(
        "blurspeckle",
        level,
        Options with { MaxIterations = NoiseStudySteps, IgnoresHybridStop = true },
        [SolverMethod.Pnt, SolverMethod.GenHyb]);

    public Curve Condition(string name)
    {
        using Job job = Prepare(name, null);
        TestProblem demo = job.Demo!;
        SolverOptions options = Options with { Method = SolverMethod.Pnt, Tolerance = 1e-8 };
        using Covariance prior = Covariance.OnGrid(demo.PriorKernel, demo.Grid, [demo.Spacing], workshop.Team);
        using var solver = new InverseSolver(demo.Model, prior, NoiseModel.Diagonal(demo.NoiseStandardDeviations.Span), options);
        List<(double, double)> points = [];
        ((ProjectedNewton)solver.Method).JacobianObserver = (b, lambda, g) =>
            points.Add((points.Count + 1, JacobianCondition.Of(b, lambda, g)));
        solver.Solve(demo.Data.Span, new double[demo.Model.Columns]);
        return new(name, points);
    }

    private IReadOnlyList<Outcome> Compare(string name, double? noiseLevel, SolverOptions solver, SolverMethod[] methods)
    {
        using Job job = Prepare(name, noiseLevel);
        InversionOptions options = job.Problem.Complete(new() { Solver = solver, Names = workshop.Names }, new());
        var comparison = Comparison.Run(job, DemoInput.WithDefaults(options, job.Demo!), methods, screen, Stopwatch.StartNew());
        return comparison.IsCancelled ? throw new OperationCanceledException() : comparison.Outcomes;
    }

    private Job Prepare(string name, double? noiseLevel)
    {
        screen.Note($"solving {name}{(noiseLevel is null ? "" : $" with noise {noiseLevel}")}");
        return DemoInput.Generate(name, name is "heat" or "shaw" ? lineSize : imageSize, noiseLevel, seed: 0, workshop);
    }
}
