namespace Pnt.Solver;

/// <summary>A solver that takes frames one at a time, until they end or it is cancelled.</summary>
internal abstract class FrameByFrame(Plan plan, Frame frame, ProgressMeter progress) : IFrameSolver
{
    public abstract Choices Choices { get; }

    protected FrameWriter Writer { get; } = new(plan, frame, progress);

    public void Solve(ReadOnlySpan<double> data, bool hasMissing, InversionResult result, CancellationToken cancellationToken)
    {
        frame.Begin(data, result.Layout.Count, hasMissing);
        Writer.Truth?.Begin();
        for (int index = 0; index < result.Layout.Count; index++)
        {
            progress.BeginFrame(index);
            FrameResult solved = SolveFrame(data, index, result, cancellationToken);
            result.Add(solved);
            if (solved.Solve.Status == SolveStatus.Cancelled || result.SampleStatus == SolveStatus.Cancelled)
            {
                break;
            }
        }

        result.RelativeError = Writer.Truth?.RelativeError;
    }

    public virtual void Reserve()
    {
    }

    public virtual void Dispose() => Writer.Dispose();

    protected abstract FrameResult SolveFrame(
        ReadOnlySpan<double> data, int index, InversionResult result, CancellationToken cancellationToken);

    /// <summary>The figures of the frame in hand, which holds the solve's residual.</summary>
    protected FrameResult Describe(SolveResult solve) => new()
    {
        Solve = solve,
        ObservedCount = frame.Noise.Model.ObservedCount,
        NoiseStd = frame.Noise.Deviation * solve.NoiseScale,
        PriorMean = frame.Mean.Level,
        ResidualCorrelation = Writer.ResidualCorrelation,
    };
}
