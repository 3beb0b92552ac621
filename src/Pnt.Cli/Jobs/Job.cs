using System.Numerics.Tensors;

namespace Pnt.Cli;

/// <summary>A problem with its noise, prior and truth, ready to be solved frame by frame.</summary>
internal sealed class Job
{
    private readonly Session _session;
    private readonly Problem _problem;
    private readonly NoiseInput _noise;
    private readonly PriorInput _prior;
    private readonly Func<int, ReadOnlyMemory<double>>? _truth;

    public Job(Session session, Problem problem)
    {
        (_session, _problem) = (session, problem);
        _noise = new(session, problem);
        _truth = LoadTruth();
        _prior = PriorInput.Load(session, problem);
        FrameLayout layout = problem.SolutionLayout;
        session.Memory.Spend(problem.Model.NativeBytes + _prior.Covariance.NativeBytes);
        session.Memory.Spend(
            sizeof(double) * (layout.Count * (long)layout.FrameLength + 2L * problem.Model.Rows + 2L * problem.Model.Columns));
    }

    public Outcome Solve(SolverOptions options)
    {
        LinearOperator model = _problem.Model;
        FrameLayout layout = _problem.SolutionLayout;
        _session.Memory.Require(InverseSolver.LeastWorkspaceBytes(model.Rows, model.Columns, options));
        options = options with { MemoryLimit = _session.Memory.Remaining };
        double[] unknowns = GC.AllocateUninitializedArray<double>(model.Columns);
        double[]? whole = layout.Count > 1 || layout.IsColumnMajor ? new double[layout.Count * layout.FrameLength] : null;
        double[] solution = [];
        List<FrameOutcome> frames = [];
        var (errorSquared, truthSquared, solveSeconds) = (0.0, 0.0, 0.0);
        using var solvers = new SolverCache(model, _prior.Covariance, options);
        ProgressBar.Show(_session, options, layout.Count, progress =>
        {
            for (int frame = 0; frame < layout.Count && (frame == 0 || frames[^1].Result.Status != SolveStatus.Cancelled); frame++)
            {
                ReadOnlyMemory<double> data = _problem.DataLayout.Extract(_problem.Data.Values, frame);
                FrameNoise noise = _noise.For(frame, data.Span);
                InverseSolver solver = solvers.For(noise.Model);
                CancellationToken cancellation = _session.Terminal.ListenForInterrupt();
                double start = _session.ElapsedSeconds;
                SolveResult result = UsageException.Blame(
                    _problem.Title, () => solver.Solve(data.Span, unknowns, default, progress.Observer(frame, noise.Model), cancellation));
                solveSeconds += _session.ElapsedSeconds - start;
                frames.Add(new(layout.Name(frame), result, solver.History.ToArray(), noise.Model.ObservedCount, noise.Deviation));
                solution = _problem.Crop(unknowns);
                if (whole is not null)
                {
                    layout.Insert(solution, whole, frame);
                }

                if (_truth?.Invoke(frame) is { } truth)
                {
                    errorSquared += Math.Pow(TensorPrimitives.Distance(truth.Span, solution), 2);
                    truthSquared += TensorPrimitives.SumOfSquares(truth.Span);
                }
            }
        });

        DenseArray array = new(layout.Shape, whole ?? solution) { IntegerDepth = _problem.IntegerDepth, IsColor = layout.IsColor };
        return new(_problem, options, _prior.Name, frames, array)
        {
            SetupSeconds = _session.ElapsedSeconds - solveSeconds,
            SolveSeconds = solveSeconds,
            RelativeError = truthSquared > 0 ? Math.Sqrt(errorSquared / truthSquared) : null,
        };
    }

    private Func<int, ReadOnlyMemory<double>>? LoadTruth()
    {
        if (!_session.Arguments.Has(CommonFlags.Truth))
        {
            return _problem.Demo is { } demo ? _ => demo.Truth : null;
        }

        var truth = _problem.SolutionLayout.ReadAlike(_session, CommonFlags.Truth, "the solution");
        return Enumerable.Range(0, _problem.SolutionLayout.Count).All(frame => TensorPrimitives.IsFiniteAll(truth(frame).Span))
            ? truth
            : throw _session.Arguments.Refuse(CommonFlags.Truth, "it has NaN or infinite values. Replace them.");
    }
}
