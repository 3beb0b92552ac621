using System.Numerics.Tensors;

namespace Pnt.Cli;

/// <summary>A problem with its noise, prior and truth, ready to be solved frame by frame.</summary>
internal sealed class Job
{
    private readonly Session _session;

    public Job(Session session, Problem problem)
    {
        (_session, Problem) = (session, problem);
        Noise = new(session, problem);
        Truth = LoadTruth();
        Prior = PriorInput.Load(session, problem);
        LinearOperator model = problem.Model;
        FrameLayout layout = problem.SolutionLayout;
        session.Memory.Spend(model.NativeBytes + Prior.Covariance.NativeBytes);
        session.Memory.Spend(sizeof(double) * (layout.Count * (long)layout.FrameLength + 2L * model.Rows + 2L * model.Columns));
    }

    public Problem Problem { get; }

    public NoiseInput Noise { get; }

    public PriorInput Prior { get; }

    public Func<int, ReadOnlyMemory<double>>? Truth { get; }

    /// <summary>Whether to keep the residual and the errors along the way, for a report.</summary>
    public bool KeepsDetail { get; init; }

    public Outcome Solve(SolverOptions options)
    {
        FrameLayout layout = Problem.SolutionLayout;
        _session.Memory.Require(
            UsageException.Blame($"--method {Wording.Name(options.Method)}", () =>
                InverseSolver.LeastWorkspaceBytes(Problem.Model.Rows, Problem.Model.Columns, options)));
        double[]? whole = layout.Count > 1 || layout.IsColumnMajor ? new double[layout.Count * layout.FrameLength] : null;
        double[] latest = [];
        List<FrameOutcome> frames = [];
        var (errorSquared, truthSquared) = (0.0, 0.0);
        using var solver = new FrameSolver(_session, this, options with { MemoryLimit = _session.Memory.Remaining });
        ProgressBar.Show(_session, options, layout.Count, progress =>
        {
            for (int frame = 0; frame < layout.Count && (frame == 0 || frames[^1].Result.Status != SolveStatus.Cancelled); frame++)
            {
                (FrameOutcome outcome, latest) = solver.Solve(frame, progress);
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
        });

        DenseArray solution = new(layout.Shape, whole ?? latest) { IntegerDepth = Problem.IntegerDepth, IsColor = layout.IsColor };
        return new(Problem, options, Prior.Name, frames, solution)
        {
            SetupSeconds = _session.ElapsedSeconds - solver.Seconds,
            SolveSeconds = solver.Seconds,
            RelativeError = truthSquared > 0 ? Math.Sqrt(errorSquared / truthSquared) : null,
            Truth = Truth,
        };
    }

    private Func<int, ReadOnlyMemory<double>>? LoadTruth()
    {
        if (!_session.Arguments.Has(CommonFlags.Truth))
        {
            return Problem.Demo is { } demo ? _ => demo.Truth : null;
        }

        var truth = Problem.SolutionLayout.ReadAlike(_session, CommonFlags.Truth, "the solution");
        return Enumerable.Range(0, Problem.SolutionLayout.Count).All(frame => TensorPrimitives.IsFiniteAll(truth(frame).Span))
            ? truth
            : throw _session.Arguments.Refuse(CommonFlags.Truth, "it has NaN or infinite values. Replace them.");
    }
}
