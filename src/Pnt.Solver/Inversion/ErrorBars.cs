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

    /// <summary>Returns the worst status of the samples, which is Stalled if nothing bounds the solution.</summary>
    public SolveStatus Add(Posterior posterior, InversionResult result, CancellationToken cancellationToken)
    {
        int count = _plan.Options.SampleCount;
        _samples = result.Samples;
        _taken = 0;
        _progress.Sampled(0);
        PosteriorResult found = posterior.StandardDeviation(_work.Span, count, _keep, cancellationToken);
        SolveStatus status = found.Status;
        if (status != SolveStatus.Cancelled)
        {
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
            VectorPasses.Combine(_plan.Team, 1, _frame.Unknowns, 1, deviation, _work.Span);
            _frames.Write(_plan.Model.Layout, _work.Span, _frame.Index, _samples.AsSpan(_taken * length, length));
        }

        _progress.Sampled(++_taken);
    }
}
