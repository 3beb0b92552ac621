using System.Diagnostics;

namespace Pnt.Solver;

/// <summary>The course of one frame, once the prior is known: find the noise, solve, judge the fit, and add error bars.</summary>
internal sealed class FrameSolver : FrameByFrame
{
    private readonly Plan _plan;
    private readonly Frame _frame;
    private readonly ProgressMeter _progress;
    private readonly Covariance? _ownCovariance;
    private readonly Workspaces _workspaces;
    private readonly Action<Iteration> _observe;
    private ErrorTrace? _trace;
    private bool _isReserved;

    /// <summary>Builds the prior's covariance, and leaves the rest of the budget to the solves.</summary>
    public FrameSolver(Plan plan, Choices choices, Frame frame, ProgressMeter progress, MemoryBudget budget, bool isRepeated)
        : base(plan, frame, progress)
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
            Writer.Dispose();
            throw;
        }

        SolverOptions solving = choices.Solver with { Truth = Writer.Truth?.Target ?? default };
        _workspaces = new(plan, _ownCovariance ?? choices.Prior.Covariance!, plan.SolvesFor(solving), budget.Remaining);
        _observe = Observe;
    }

    public override Choices Choices { get; }

    public override void Reserve()
    {
        if (!_isReserved)
        {
            _workspaces.Reserve(_frame.Noise.Model);
            _isReserved = true;
        }
    }

    public override void Dispose()
    {
        _workspaces.Dispose();
        _ownCovariance?.Dispose();
        base.Dispose();
    }

    protected override FrameResult SolveFrame(
        ReadOnlySpan<double> data, int index, InversionResult result, CancellationToken cancellationToken)
    {
        ReadOnlySpan<double> values = _frame.Load(data, index);
        FrameResult frame = Fit(values, result, cancellationToken);
        bool wasNoiseClaimed = !_plan.IsNoiseEstimated && !_plan.Options.TrustsNoise;
        if (wasNoiseClaimed && !_isReserved && Diagnosis.IsDoubtful(frame))
        {
            frame = frame with { SuggestedNoiseStd = SecondOpinion(values, cancellationToken) * _frame.Noise.Deviation };
        }

        frame = Diagnosis.Judge(frame, Choices);
        if (!Writer.NeedsErrorBars(frame))
        {
            return frame;
        }

        long start = Stopwatch.GetTimestamp();
        return Writer.AddErrorBars(frame, _workspaces.Posterior(_frame.Noise.Model, frame.Solve), null, start, result, cancellationToken);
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

        Writer.Truth?.Prepare(_frame.Index);
        _trace = Writer.IsTraced(result) && Writer.Truth is { } truth ? new(_plan, solver, _frame, truth) : null;
        SolveResult solve = solver.Solve(values, _frame.Unknowns, _frame.Mean.Values, _observe, cancellationToken);
        result.SolvingSeconds += Stopwatch.GetElapsedTime(start).TotalSeconds - (_trace?.Seconds ?? 0);

        solver.CopyResidual(_frame.Residual);
        _trace?.Add(solve.Iterations, _frame.Unknowns);
        FrameResult frame = Describe(solve);
        Writer.Store(frame, solver.History, _trace?.Points, result);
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
