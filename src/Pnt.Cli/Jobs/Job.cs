using System.Numerics.Tensors;

namespace Pnt.Cli;

/// <summary>A problem with its noise, prior and truth, ready to be solved frame by frame.</summary>
internal sealed class Job
{
    private readonly Session _session;
    private double _learningSeconds;

    public Job(Session session, Problem problem)
    {
        (_session, Problem) = (session, problem);
        Noise = new(session, problem);
        Truth =
            session.Arguments.Has(CommonFlags.Truth)
                ? problem.SolutionLayout.ReadFiniteAlike(session, CommonFlags.Truth, "the solution")
            : problem.Demo is { } demo ? _ => demo.Truth
            : null;
        Prior = new(session, problem);
        Mean = new(session, problem);
        LinearOperator model = problem.Model;
        FrameLayout layout = problem.SolutionLayout;
        session.Memory.Spend(model.NativeBytes);
        session.Memory.Spend(sizeof(double) * (layout.Count * (long)layout.FrameLength + 2L * model.Rows + 2L * model.Columns));
    }

    public Problem Problem { get; }

    public NoiseInput Noise { get; }

    public PriorInput Prior { get; }

    public MeanInput Mean { get; }

    public Func<int, ReadOnlyMemory<double>>? Truth { get; }

    /// <summary>Whether to keep the residual and the errors along the way, for a report.</summary>
    public bool KeepsDetail { get; init; }

    public Uncertainty? Uncertainty { get; init; }

    public Outcome Solve(SolverOptions options)
    {
        // With no noise given, only a rule or a method that was asked for by name still aims at the discrepancy.
        bool isDiscrepancy = options.Rule == ParameterRule.Discrepancy || options.Method != SolverMethod.PntAdaptive;
        options = Noise.IsGiven || isDiscrepancy ? options : Noise.Estimating(options);
        RequireMemory(options);
        return ProgressBar.Show(_session, options, Problem.SolutionLayout.Count, Uncertainty is not null, progress =>
        {
            ChosenPrior prior = Prior.Chosen ?? Learn(options, progress);
            SolverOptions chosen = options with { PsfError = options.PsfError ?? prior.PsfError };
            RequireMemory(chosen);
            return SolveFrames(prior, chosen with { MemoryLimit = _session.Memory.Remaining }, progress);
        });
    }

    public FrameData Frame(int index)
    {
        ReadOnlyMemory<double> data = Problem.DataLayout.Extract(Problem.Data.Values, index);
        FrameNoise noise = Noise.For(index, data.Span);
        var (mean, level) = Mean.For(index, data, noise.Model);
        return new(index, data, noise, mean, level);
    }

    private void RequireMemory(SolverOptions options) => _session.Memory.Require(
        UsageException.Blame($"--method {Wording.Name(options.Method)}", () =>
                Math.Max(
                    InverseSolver.LeastWorkspaceBytes(Problem.Model.Rows, Problem.Model.Columns, options),
                    Uncertainty is null
                        ? 0
                        : Posterior.LeastBytes(Problem.Model.Rows, Problem.Model.Columns, Uncertainty.ForSamples(options)))));

    /// <summary>One frame speaks for all: the middle slice of a stack, or the green of a picture.</summary>
    private ChosenPrior Learn(SolverOptions options, ProgressBar progress)
    {
        progress.Describe("learning the prior");
        double start = _session.ElapsedSeconds;
        bool isPsfExact = Problem.Demo is not null || options.Method != SolverMethod.PntAdaptive;
        SolverOptions learning = (Noise.IsGiven ? options : Noise.Estimating(options)) with
        {
            MemoryLimit = _session.Memory.Remaining,
            PsfError = isPsfExact ? 0 : options.PsfError,
        };
        ChosenPrior prior = Prior.Learn(Frame(Problem.ShownFrame), learning);
        _learningSeconds = _session.ElapsedSeconds - start;
        return prior;
    }

    private Outcome SolveFrames(ChosenPrior prior, SolverOptions options, ProgressBar progress)
    {
        FrameLayout layout = Problem.SolutionLayout;
        double[]? whole = layout.Count > 1 || layout.IsColumnMajor ? new double[layout.Count * layout.FrameLength] : null;
        double[] latest = [];
        List<FrameOutcome> frames = [];
        var (errorSquared, truthSquared) = (0.0, 0.0);
        using var solver = new FrameSolver(_session, this, prior.Covariance, options);
        for (int frame = 0; frame < layout.Count && (frame == 0 || frames[^1].Result.Status != SolveStatus.Cancelled); frame++)
        {
            (FrameOutcome outcome, latest) = solver.Solve(Frame(frame), progress);
            frames.Add(outcome);
            if (whole is not null)
            {
                layout.Insert(latest, whole, frame);
            }

            if (Truth?.Invoke(frame) is { } truth)
            {
                errorSquared += Math.Pow(TensorPrimitives.Distance(truth.Span, latest), 2);
                truthSquared += TensorPrimitives.SumOfSquares(truth.Span);
            }
        }

        DenseArray solution = new(layout.Shape, whole ?? latest) { IntegerDepth = Problem.IntegerDepth, IsColor = layout.IsColor };
        double busy = _learningSeconds + solver.Seconds + solver.PosteriorSeconds;
        return new(this, options, prior, frames, solution)
        {
            Seconds = (_session.ElapsedSeconds - busy, _learningSeconds, solver.Seconds, solver.PosteriorSeconds),
            RelativeError = truthSquared > 0 ? Math.Sqrt(errorSquared / truthSquared) : null,
        };
    }
}
