namespace Pnt.Solver;

/// <summary>How a standard deviation was found.</summary>
public readonly record struct PosteriorResult
{
    /// <summary>Converged, unless a sample ran out of steps or the work was cancelled. Stalled if the values are infinite.</summary>
    public SolveStatus Status { get; internal init; }

    /// <summary>The number K of samples, which leave a relative error of 1/√(2K) in each value. It is 0 if none was needed.</summary>
    public int SampleCount { get; internal init; }
}
