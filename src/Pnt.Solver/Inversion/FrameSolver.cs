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
    private readonly FrameWriter _writer;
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
            budget.Require(plan.SolvesFor(choices.Solver).LeastBytes(plan.Model, isRepeated));
        }
        catch
        {
            _ownCovariance?.Dispose();
            throw;
        }

        _writer = new(plan, frame, progress);
        SolverOptions solving = choices.Solver with { Truth = _writer.Truth?.Target ?? default };
        _workspaces = new(plan, _ownCovariance ?? choices.Prior.Covariance!, plan.SolvesFor(solving), budget.Remaining);
        _observe = Observe;
    }

    public Choices Choices { get; }

    public void Solve(ReadOnlySpan<double> data, bool hasMissing, InversionResult result, CancellationToken cancellationToken)
    {
        _frame.Begin(data, result.Layout.Count, hasMissing);
        _writer.Truth?.Begin();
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

        result.RelativeError = _writer.Truth?.RelativeError;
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
        _writer.Dispose();
    }

    private FrameResult SolveFrame(ReadOnlySpan<double> values, InversionResult result, CancellationToken cancellationToken)
    {
        FrameResult frame = Fit(values, result, cancellationToken);
        bool wasNoiseClaimed = !_plan.IsNoiseEstimated && !_plan.Options.TrustsNoise;
        if (wasNoiseClaimed && !_isReserved && Diagnosis.IsDoubtful(frame))
        {
            frame = frame with { SuggestedNoiseStd = SecondOpinion(values, cancellationToken) * _frame.Noise.Deviation };
        }

        frame = Diagnosis.Judge(frame, Choices);
        if (!_writer.NeedsErrorBars(frame))
        {
            return frame;
        }

        long start = Stopwatch.GetTimestamp();
        return _writer.AddErrorBars(frame, _workspaces.Posterior(_frame.Noise.Model, frame.Solve), null, start, result, cancellationToken);
    }

    /// <summary>Leaves the solution in the frame, and in the result.</summary>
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
            solver.Fix(pins[_frame.Index].Lambda, Choices.Solver.Tolerance);
        }

        _writer.Truth?.Prepare(_frame.Index);
        _trace = _writer.IsTraced(result) && _writer.Truth is { } truth ? new(_plan, solver, _frame, truth) : null;
        SolveResult solve = solver.Solve(values, _frame.Unknowns, _frame.Mean.Values, _observe, cancellationToken);
        result.SolvingSeconds += Stopwatch.GetElapsedTime(start).TotalSeconds - (_trace?.Seconds ?? 0);

        solver.CopyResidual(_frame.Residual);
        _trace?.Add(solve.Iterations, _frame.Unknowns);
        FrameResult frame = new()
        {
            Solve = solve,
            ObservedCount = _frame.Noise.Model.ObservedCount,
            NoiseStd = _frame.Noise.Deviation * solve.NoiseScale,
            PriorMean = _frame.Mean.Level,
            ResidualCorrelation = _writer.ResidualCorrelation,
        };
        _writer.Store(frame, solver.History, _trace?.Points, result);
        return frame;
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

    /// <summary>The factor on the given noise that the evidence favours. It is not worth failing a finished solve for.</summary>
    private double? SecondOpinion(ReadOnlySpan<double> values, CancellationToken cancellationToken)
    {
        if (ScanSurvey.Of(_plan, values, 0) is { Noise: > 0 } survey)
        {
            return survey.Noise / _frame.Noise.Deviation;
        }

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
