namespace Pnt.Solver;

/// <summary>Puts a frame's standard deviation, and any samples that are wanted, in their places in a result.</summary>
internal sealed class ErrorBars : IDisposable
{
    private readonly Plan _plan;
    private readonly Frame _frame;
    private readonly ProgressMeter _progress;
    private readonly FrameBuffer _frames;
    private readonly AlignedBuffer<double> _work;
    private readonly Action<ReadOnlySpan<double>> _keep;
    private double[] _samples = [];
    private (double Low, double High) _bounds;
    private DetailMap? _detail;
    private int _taken;

    public ErrorBars(Plan plan, Frame frame, ProgressMeter progress)
    {
        _plan = plan;
        _frame = frame;
        _progress = progress;
        _frames = new(plan.SolutionLayout);
        _work = new(plan.Model.Columns);
        _keep = Keep;
    }

    /// <summary>
    /// The Gaussian posterior is scaled by any map of detail. Returns the worst status of the samples, which is Stalled if nothing bounds
    /// the solution.
    /// </summary>
    public SolveStatus Add(Posterior posterior, DetailMap? detail, InversionResult result, CancellationToken cancellationToken)
    {
        int count = _plan.Options.SampleCount;
        _samples = result.Samples;
        _detail = detail;
        _bounds = result.Bounds;
        _taken = 0;
        _progress.Sampled(0);
        PosteriorResult found = posterior.StandardDeviation(_work.Span, count, _keep, cancellationToken);
        SolveStatus status = found.Status;
        if (status != SolveStatus.Cancelled)
        {
            detail?.Scale(_work.Span);
            _frames.Write(_plan.Model.Layout, _work.Span, _frame.Index, result.StandardDeviation);
            result.SampleCount = Math.Max(result.SampleCount, found.SampleCount);
            result.FramesWithErrorBars++;
        }

        // An exact standard deviation took no samples.
        while (_samples.Length > 0 && _taken < count && status != SolveStatus.Cancelled)
        {
            SolveStatus drawn = posterior.SampleDeviation(_taken, _work.Span, cancellationToken);
            status = drawn == SolveStatus.Converged ? status : drawn;
            if (drawn != SolveStatus.Cancelled)
            {
                Keep(_work.Span);
            }
        }

        if (status is SolveStatus.MaxIterations or SolveStatus.Cancelled)
        {
            result.SampleStatus = status;
        }

        return status;
    }

    public void Dispose()
    {
        _frames.Dispose();
        _work.Dispose();
    }

    private void Keep(ReadOnlySpan<double> deviation)
    {
        if (_samples.Length > 0)
        {
            int length = _samples.Length / _plan.Options.SampleCount;
            deviation.CopyTo(_work.Span);
            _detail?.Scale(_work.Span);
            VectorPasses.Combine(_plan.Team, 1, _frame.Unknowns, 1, _work.Span, _work.Span);
            if (_bounds != Recipe.Unbounded)
            {
                FitPasses.Clamp(_plan.Team, _work.Span, _bounds);
            }

            _frames.Write(_plan.Model.Layout, _work.Span, _frame.Index, _samples.AsSpan(_taken * length, length));
        }

        _progress.Sampled(++_taken);
    }
}
