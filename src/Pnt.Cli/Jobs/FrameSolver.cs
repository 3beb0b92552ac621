namespace Pnt.Cli;

/// <summary>Solves a job's frames in turn, on one workspace for as long as they have the same noise.</summary>
internal sealed class FrameSolver(Session session, Job job, Covariance prior, SolverOptions options) : IDisposable
{
    private readonly Problem _problem = job.Problem;
    private readonly double[] _unknowns = HugePages.Array<double>(job.Problem.Model.Columns);
    private readonly double[] _residual = HugePages.Array<double>(job.Problem.Model.Rows);
    private readonly double[] _optimumTruth = options.Method == SolverMethod.TikhonovOptimal ? new double[job.Problem.Model.Columns] : [];
    private InverseSolver? _solver;
    private NoiseModel? _noise;

    /// <summary>The time of the solves, with any factorizations that they need.</summary>
    public double Seconds { get; private set; }

    /// <summary>The time of the standard deviations and samples.</summary>
    public double PosteriorSeconds { get; private set; }

    /// <summary>The solution that comes back is overwritten by the next call.</summary>
    public (FrameOutcome Outcome, double[] Solution) Solve(FrameData frame, ProgressBar progress)
    {
        ReadOnlyMemory<double>? truth = job.Truth?.Invoke(frame.Index);
        PlaceOptimumTruth(truth);

        double start = session.ElapsedSeconds;
        frame = job.Noise.IsGiven || options.EstimatesNoise ? frame : WithEstimatedNoise(frame, progress);
        NoiseModel noise = frame.Noise.Model;
        InverseSolver solver = SolverFor(noise);
        bool isDetailed = job.KeepsDetail && frame.Index == _problem.ShownFrame;
        ErrorTrace? trace = isDetailed && truth is not null ? new(_problem, solver, frame.Mean, truth.Value) : null;
        SolveResult result = Run(solver, frame, progress.Observer(frame.Index, noise) + (trace is null ? null : trace.Observe));
        Seconds += session.ElapsedSeconds - start - (trace?.Seconds ?? 0);

        double[] solution = _problem.Crop(_unknowns);
        trace?.Add(result.Iterations, solution);
        solver.CopyResidual(_residual);
        FrameOutcome outcome = new(
            _problem.DataLayout.Name(frame.Index),
            result,
            solver.History.ToArray(),
            noise.ObservedCount,
            frame.Noise.Deviation * result.NoiseScale)
        {
            PriorMean = frame.MeanLevel,
            Residual = isDetailed ? [.. _residual] : null,
            Errors = trace?.Points ?? [],
            Diagnosis = Diagnosis.Of(_problem, frame, result, _residual, () => job.Noise.IsFromUser ? SecondOpinion(frame) : null),
        };
        if (job.Uncertainty is { } uncertainty && outcome.HasSolution && result.Status != SolveStatus.Cancelled)
        {
            AddPosterior(uncertainty, frame, result, progress);
        }

        return (outcome, solution);
    }

    public void Dispose()
    {
        _solver?.Dispose();
        _solver = null;
    }

    private SolveResult Run(InverseSolver solver, FrameData frame, Action<Iteration>? observer)
    {
        CancellationToken cancellation = session.Terminal.ListenForInterrupt();
        return UsageException.Blame(_problem.Title, () =>
            solver.Solve(frame.Values.Span, _unknowns, frame.Mean.Span, observer, cancellation));
    }

    /// <summary>The discrepancy principle needs a noise, so the evidence finds one first.</summary>
    private FrameData WithEstimatedNoise(FrameData frame, ProgressBar progress)
    {
        const double RoughTolerance = 0.1;
        Dispose();
        progress.Describe("estimating the noise");
        SolverOptions estimating = job.Noise.Estimating(options) with { Tolerance = RoughTolerance };
        using InverseSolver solver = UsageException.Blame("--memory", () =>
            new InverseSolver(_problem.Model, prior, frame.Noise.Model, estimating));
        double scale = Run(solver, frame, null).NoiseScale;
        return scale > 0 ? frame with { Noise = frame.Noise.Times(scale) } : frame;
    }

    /// <summary>The factor on the given noise that the evidence favours. It is not worth failing a finished solve for.</summary>
    private double? SecondOpinion(FrameData frame)
    {
        Dispose();
        try
        {
            CancellationToken cancellation = session.Terminal.ListenForInterrupt();
            return Tuning.EstimateNoiseScale(_problem.Model, frame.Noise.Model, frame.Values.Span, _problem.Grid, options, cancellation);
        }
        catch (InsufficientMemoryException)
        {
            return null;
        }
    }

    private void AddPosterior(Uncertainty uncertainty, FrameData frame, SolveResult result, ProgressBar progress)
    {
        // The posterior takes over the solver's memory.
        Dispose();
        double start = session.ElapsedSeconds;
        using Posterior posterior = UsageException.Blame("--memory", () =>
            new Posterior(_problem.Model, prior, frame.Noise.Model, result, Uncertainty.ForSamples(options)));
        uncertainty.Add(frame.Index, posterior, _unknowns, progress);
        PosteriorSeconds += session.ElapsedSeconds - start;
    }

    private InverseSolver SolverFor(NoiseModel noise)
    {
        if (_solver is null || noise != _noise)
        {
            Dispose();
            _solver = UsageException.Blame(
                $"--method {Wording.Name(options.Method)}",
                () => new InverseSolver(_problem.Model, prior, noise, options with { Truth = _optimumTruth }));
            _noise = noise;
        }

        return _solver;
    }

    /// <summary>The optimum is judged on the frame alone, so any margin is marked as unknown.</summary>
    private void PlaceOptimumTruth(ReadOnlyMemory<double>? truth)
    {
        if (_optimumTruth.Length > 0)
        {
            ReadOnlyMemory<double> values = truth
                ?? throw new UsageException("--method tikhonov-opt needs the true solution. Add --truth FILE.");
            Array.Fill(_optimumTruth, double.NaN);
            foreach (var (index, position) in _problem.FramePositions().Index())
            {
                _optimumTruth[position] = values.Span[index];
            }
        }
    }
}
