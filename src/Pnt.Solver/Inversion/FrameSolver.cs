using System.Diagnostics;

namespace Pnt.Solver;

/// <summary>The course of one frame, once the prior is known: find the noise, solve, judge the fit, and add error bars.</summary>
internal sealed class FrameSolver : IFrameSolver
{
    private readonly Plan _plan;
    private readonly Frame _frame;
    private readonly ProgressMeter _progress;
    private readonly Covariance? _ownCovariance;
    private readonly Workspaces _workspaces;
    private readonly FrameBuffer _solutionFrames;
    private readonly ErrorBars _errorBars;
    private readonly Truth? _truth;
    private readonly int[] _residualShape;
    private readonly Action<Iteration> _observe;
    private ErrorTrace? _trace;
    private bool _isReserved;

    /// <summary>Builds the prior's covariance, and leaves the rest of the budget to the solves.</summary>
    public FrameSolver(Plan plan, Choices choices, Frame frame, ProgressMeter progress, MemoryBudget budget, bool isRepeated)
    {
        _plan = plan;
        _frame = frame;
        _progress = progress;
        Choices = choices;
        _ownCovariance = plan.Build(choices.Prior);
        try
        {
            budget.Spend(_ownCovariance?.NativeBytes ?? 0);
            budget.Require(Storage.WorkspaceBytes(plan, choices.Solver, isRepeated));
        }
        catch
        {
            _ownCovariance?.Dispose();
            throw;
        }

        _truth = plan.Options.Solver.Truth.IsEmpty ? null : new(plan);
        SolverOptions solving = choices.Solver with { Truth = _truth?.Target ?? default };
        _workspaces = new(plan, _ownCovariance ?? choices.Prior.Covariance!, solving, budget.Remaining);
        _solutionFrames = new(plan.SolutionLayout);
        _errorBars = new(plan, frame, progress);
        _residualShape = FrameLayout.Squeeze(plan.DataLayout.SolverShape) is { Length: <= 3 } shape ? shape : [plan.Model.Rows];
        _observe = Observe;
    }

    public Choices Choices { get; }

    public void Solve(ReadOnlySpan<double> data, bool hasMissing, InversionResult result, CancellationToken cancellationToken)
    {
        _frame.Begin(data, result.Layout.Count, hasMissing);
        _truth?.Begin();
        for (int index = 0; index < result.Layout.Count; index++)
        {
            _progress.BeginFrame(index);
            FrameResult frame = SolveFrame(_frame.Load(data, index), result, cancellationToken);
            result.Add(frame);
            if (frame.Solve.Status == SolveStatus.Cancelled || result.SampleStatus == SolveStatus.Cancelled)
            {
                break;
            }
        }

        result.RelativeError = _truth?.RelativeError;
    }

    public void Reserve()
    {
        if (!_isReserved)
        {
            _workspaces.Reserve(_frame.Noise.Model);
            _isReserved = true;
        }
    }

    public void Dispose()
    {
        _workspaces.Dispose();
        _ownCovariance?.Dispose();
        _solutionFrames.Dispose();
        _errorBars.Dispose();
        _truth?.Dispose();
    }

    private FrameResult SolveFrame(ReadOnlySpan<double> values, InversionResult result, CancellationToken cancellationToken)
    {
        FrameResult frame = Fit(values, result, cancellationToken);
        if (result.Layout.Count == 1 || frame.IsWorthKeeping)
        {
            Store(result);
        }

        bool wasNoiseClaimed = !_plan.IsNoiseEstimated && !_plan.Options.TrustsNoise;
        if (wasNoiseClaimed && !_isReserved && Diagnosis.IsDoubtful(frame))
        {
            frame = frame with { SuggestedNoiseStd = SecondOpinion(values, cancellationToken) * _frame.Noise.Deviation };
        }

        frame = Diagnosis.Judge(frame, _plan.IsNoiseEstimated);
        if (_plan.Options.NeedsPosterior && frame.HasSolution && frame.Solve.Status != SolveStatus.Cancelled)
        {
            long start = Stopwatch.GetTimestamp();
            SolveStatus status = _errorBars.Add(_workspaces.Posterior(_frame.Noise.Model, frame.Solve), result, cancellationToken);
            frame = frame.With(WarningKind.ModelBlind, status == SolveStatus.Stalled);
            result.PosteriorSeconds += Stopwatch.GetElapsedTime(start).TotalSeconds;
        }

        return frame;
    }

    /// <summary>Leaves the solution and its residual in the frame.</summary>
    private FrameResult Fit(ReadOnlySpan<double> values, InversionResult result, CancellationToken cancellationToken)
    {
        long start = Stopwatch.GetTimestamp();
        if (_plan.EstimatesNoiseFirst)
        {
            EstimateNoise(values, cancellationToken);
        }

        InverseSolver solver = _workspaces.Solver(_frame.Noise.Model);
        if (_frame.Pins is { } pins)
        {
            solver.FixLambda(pins[_frame.Index].Lambda);
        }

        bool isTraced = _plan.Options.TracesMiddleFrame && _frame.Index == result.Layout.MiddleFrame;
        _truth?.Prepare(_frame.Index);
        _trace = isTraced && _truth is not null ? new(_plan, solver, _frame, _truth) : null;
        SolveResult solve = solver.Solve(values, _frame.Unknowns, _frame.Mean.Values, _observe, cancellationToken);
        result.SolvingSeconds += Stopwatch.GetElapsedTime(start).TotalSeconds - (_trace?.Seconds ?? 0);

        solver.CopyResidual(_frame.Residual);
        _trace?.Add(solve.Iterations, _frame.Unknowns);
        if (_plan.Options.KeepsHistory)
        {
            result.Details.Add(new(solver.History.ToArray(), isTraced ? _frame.Residual.ToArray() : null, _trace?.Points ?? []));
        }

        return new()
        {
            Solve = solve,
            ObservedCount = _frame.Noise.Model.ObservedCount,
            NoiseStd = _frame.Noise.Deviation * solve.NoiseScale,
            PriorMean = _frame.Mean.Level,
            ResidualCorrelation = Tuning.NeighborCorrelation(_frame.Residual, _residualShape, _plan.Team),
        };
    }

    /// <summary>The discrepancy principle needs a noise, so the evidence finds one first.</summary>
    private void EstimateNoise(ReadOnlySpan<double> values, CancellationToken cancellationToken)
    {
        _progress.Enter(InversionStage.EstimatingNoise);
        InverseSolver estimator = _workspaces.Estimator(_frame.Noise.Model);
        double factor = estimator.Solve(values, _frame.Unknowns, _frame.Mean.Values, null, cancellationToken).NoiseScale;
        if (factor > 0)
        {
            _frame.Noise.Prepare(_frame.Index, values, factor);
        }
    }

    private void Store(InversionResult result)
    {
        _solutionFrames.Write(_plan.Model.Layout, _frame.Unknowns, _frame.Index, result.Solution);
        _truth?.Add(_frame.Index, _frame.Unknowns);
        if (result.Residual.Length > 0)
        {
            _plan.DataLayout.Scatter(_frame.Residual, _frame.Index, result.Residual);
        }
    }

    /// <summary>The factor on the given noise that the evidence favours. It is not worth failing a finished solve for.</summary>
    private double? SecondOpinion(ReadOnlySpan<double> values, CancellationToken cancellationToken)
    {
        _workspaces.Release();
        try
        {
            return Tuning.EstimateNoiseScale(_plan.Model, _frame.Noise.Model, values, _plan.Grid, _workspaces.Alone, cancellationToken);
        }
        catch (InsufficientMemoryException)
        {
            return null;
        }
    }

    private void Observe(Iteration iteration)
    {
        _progress.Stepped(iteration, _frame.Noise.Model.ObservedCount);
        _trace?.Observe(iteration);
    }
}
