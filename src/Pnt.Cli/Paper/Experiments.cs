namespace Pnt.Cli;

/// <summary>The paper's figures. A smaller size than the paper's gives a quick look.</summary>
internal sealed class Experiments(Session session, int? lineSize, int? imageSize)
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

    private SolverOptions Options => new() { Tau = TestProblem.Tau, Team = session.Team };

    public IReadOnlyList<Outcome> Convergence(string name)
    {
        bool isLine = name is "heat" or "shaw";
        SolverOptions options = Options with { FirstStep = DemoInput.FirstStep(name), Tolerance = isLine ? 1e-8 : 1e-4 };
        return Finished(Comparison.Run(Prepare(name, null), options, isLine ? LineMethods : ImageMethods));
    }

    /// <summary>genHyb is run past its stopping rule, as in the paper, to show where its error goes.</summary>
    public IReadOnlyList<Outcome> NoiseStudy(double level) => Finished(Comparison.Run(
        Prepare("blurspeckle", level),
        Options with { MaxIterations = NoiseStudySteps, IgnoresHybridStop = true },
        [SolverMethod.Pnt, SolverMethod.GenHyb]));

    public Curve Condition(string name)
    {
        Job job = Prepare(name, null);
        TestProblem demo = job.Problem.Demo!;
        SolverOptions options = Options with { Method = SolverMethod.Pnt, Tolerance = 1e-8 };
        using var solver = new InverseSolver(demo.Model, job.Prior.Chosen!.Covariance, job.Frame(0).Noise.Model, options);
        List<(double, double)> points = [];
        ((ProjectedNewton)solver.Method).JacobianObserver = (b, lambda, g) =>
            points.Add((points.Count + 1, JacobianCondition.Of(b, lambda, g)));
        solver.Solve(demo.Data.Span, new double[demo.Model.Columns]);
        return new(name, points);
    }

    private static IReadOnlyList<Outcome> Finished(Comparison comparison) =>
        comparison.IsCancelled ? throw new OperationCanceledException() : comparison.Outcomes;

    private Job Prepare(string name, double? noiseLevel)
    {
        session.Note($"solving {name}{(noiseLevel is null ? "" : $" with noise {noiseLevel}")}");
        return new(session, DemoInput.Generate(session, name, name is "heat" or "shaw" ? lineSize : imageSize, noiseLevel, seed: 0))
        {
            KeepsDetail = true,
        };
    }
}
