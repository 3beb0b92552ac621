namespace Pnt.Solver;

/// <summary>How a standard deviation was found.</summary>
public readonly record struct PosteriorResult
{
    /// <summary>Converged, unless a sample ran out of steps or the work was cancelled.</summary>
    public SolveStatus Status { get; internal init; }

    /// <summary>The number K of samples, which leave a relative error of 1/√(2K) in each value. It is 0 if the values are exact.</summary>
    public int SampleCount { get; internal init; }
}
