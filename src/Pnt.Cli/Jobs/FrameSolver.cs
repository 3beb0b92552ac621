using System.Numerics.Tensors;

namespace Pnt.Cli;

/// <summary>Solves a job's frames in turn, on one workspace for as long as they have the same noise.</summary>
internal sealed class FrameSolver(Session session, Job job, SolverOptions options) : IDisposable
{
    private readonly Problem _problem = job.Problem;
    private readonly double[] _unknowns = HugePages.Array<double>(job.Problem.Model.Columns);
    private readonly double[] _optimumTruth = options.Method == SolverMethod.TikhonovOptimal ? new double[job.Problem.Model.Columns] : [];
    private InverseSolver? _solver;
    private NoiseModel? _noise;

    /// <summary>The time of the solves, with any factorizations that they need.</summary>
    public double Seconds { get; private set; }

    /// <summary>The solution that comes back is overwritten by the next call.</summary>
    public (FrameOutcome Outcome, double[] Solution) Solve(int frame, ProgressBar progress)
    {
        ReadOnlyMemory<double> data = _problem.DataLayout.Extract(_problem.Data.Values, frame);
        FrameNoise noise = job.Noise.For(frame, data.Span);
        ReadOnlyMemory<double>? truth = job.Truth?.Invoke(frame);
        PlaceOptimumTruth(truth);

        double start = session.ElapsedSeconds;
        InverseSolver solver = SolverFor(noise.Model);
        bool isDetailed = job.KeepsDetail && frame == _problem.ShownFrame;
        ErrorTrace? trace = isDetailed && truth is not null ? new(_problem, solver, truth.Value) : null;
        Action<Iteration>? observer = progress.Observer(frame, noise.Model) + (trace is null ? null : trace.Observe);
        CancellationToken cancellation = session.Terminal.ListenForInterrupt();
        SolveResult result = UsageException.Blame(_problem.Title, () =>
            solver.Solve(data.Span, _unknowns, default, observer, cancellation));
        Seconds += session.ElapsedSeconds - start - (trace?.Seconds ?? 0);

        double[] solution = _problem.Crop(_unknowns);
        trace?.Add(result.Iterations, solution);
        FrameOutcome outcome = new(
            _problem.DataLayout.Name(frame),
            result,
            solver.History.ToArray(),
            noise.Model.ObservedCount,
            noise.Deviation)
        {
            Residual = isDetailed ? Residual(data.Span, noise.Model) : null,
            Errors = trace?.Points ?? [],
        };
        return (outcome, solution);
    }

    public void Dispose() => _solver?.Dispose();

    private InverseSolver SolverFor(NoiseModel noise)
    {
        if (_solver is null || noise != _noise)
        {
            _solver?.Dispose();
            _solver = UsageException.Blame(
                $"--method {Wording.Name(options.Method)}",
                () => new InverseSolver(_problem.Model, job.Prior.Covariance, noise, options with { Truth = _optimumTruth }));
            _noise = noise;
        }

        return _solver;
    }

    /// <summary>The optimum is judged on the frame alone, so any margin is marked as unknown.</summary>
    private void PlaceOptimumTruth(ReadOnlyMemory<double>? truth)
    {
        if (_optimumTruth.Length > 0)
        {
            ReadOnlySpan<double> values = (
                truth ?? throw new UsageException("--method tikhonov-opt needs the true solution. Add --truth FILE.")
            ).Span;
            Array.Fill(_optimumTruth, double.NaN);
            foreach (var (index, position) in _problem.FramePositions().Index())
            {
                _optimumTruth[position] = values[index];
            }
        }
    }

    private double[] Residual(ReadOnlySpan<double> data, NoiseModel noise)
    {
        double[] residual = new double[data.Length];
        _problem.Model.Apply(_unknowns, residual);
        TensorPrimitives.Subtract(data, residual, residual);
        noise.Whiten(residual);
        return residual;
    }
}
