using System.Diagnostics;

namespace Pnt.Solver;

/// <summary>Puts the solution of the frame in hand, its residual and its error bars in their places in a result.</summary>
internal sealed class FrameWriter(Plan plan, Frame frame, ProgressMeter progress) : IDisposable
{
    private readonly FrameBuffer _solutionFrames = new(plan.SolutionLayout);
    private readonly ErrorBars _errorBars = new(plan, frame, progress);

    private readonly int[] _residualShape =
        FrameLayout.Squeeze(plan.DataLayout.SolverShape) is { Length: <= 3 } shape ? shape : [plan.Model.Rows];

    /// <summary>Null if it is not known.</summary>
    public Truth? Truth { get; } = plan.Options.Solver.Truth.IsEmpty ? null : new(plan);

    public double ResidualCorrelation => Tuning.NeighborCorrelation(frame.Residual, _residualShape, plan.Team);

    /// <summary>Whether a report shows this frame's course.</summary>
    public bool IsTraced(InversionResult result) => plan.Options.TracesMiddleFrame && frame.Index == result.Layout.MiddleFrame;

    public void Store(FrameResult fit, ReadOnlySpan<Iteration> history, IReadOnlyList<(double, double)>? errors, InversionResult result)
    {
        if (plan.Options.KeepsHistory)
        {
            result.Details.Add(new(history.ToArray(), IsTraced(result) ? frame.Residual.ToArray() : null, errors ?? []));
        }

        if (result.Layout.Count > 1 && !fit.IsWorthKeeping)
        {
            return;
        }

        _solutionFrames.Write(plan.Model.Layout, frame.Unknowns, frame.Index, result.Solution);
        Truth?.Add(frame.Index, frame.Unknowns);
        if (result.Residual.Length > 0)
        {
            plan.DataLayout.Scatter(frame.Residual, frame.Index, result.Residual);
        }
    }

    public bool NeedsErrorBars(FrameResult fit) =>
        plan.Options.NeedsPosterior && fit.HasSolution && fit.Solve.Status != SolveStatus.Cancelled;

    /// <summary>The time since the start counts as theirs.</summary>
    public FrameResult AddErrorBars(
        FrameResult fit, Posterior posterior, DetailMap? detail, long start, InversionResult result, CancellationToken cancellationToken)
    {
        SolveStatus status = _errorBars.Add(posterior, detail, result, cancellationToken);
        result.PosteriorSeconds += Stopwatch.GetElapsedTime(start).TotalSeconds;
        return fit.With(WarningKind.ModelBlind, status == SolveStatus.Stalled);
    }

    public void Dispose()
    {
        _solutionFrames.Dispose();
        _errorBars.Dispose();
        Truth?.Dispose();
    }
}
