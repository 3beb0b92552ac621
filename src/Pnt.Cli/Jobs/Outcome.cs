namespace Pnt.Cli;

/// <summary>A finished job.</summary>
internal sealed record Outcome(
    Problem Problem,
    SolverOptions Options,
    string Prior,
    IReadOnlyList<FrameOutcome> Frames,
    DenseArray Solution)
{
    public required double SetupSeconds { get; init; }

    public required double SolveSeconds { get; init; }

    /// <summary>The distance from the truth over all frames, if the truth is known.</summary>
    public required double? RelativeError { get; init; }

    /// <summary>Each frame's truth, if it is known.</summary>
    public required Func<int, ReadOnlyMemory<double>>? Truth { get; init; }

    /// <summary>
    /// The frame that speaks for the job: the one that was cancelled, else the first that did not converge, else the first.
    /// </summary>
    public FrameOutcome Lead => Frames.MaxBy(frame => ExitCode.Of(frame.Result.Status))!;

    /// <summary>Whether there is anything worth writing. When the noise is wrong, no solution exists.</summary>
    public bool HasSolution => Frames.Any(frame =>
        frame.Result.Iterations > 0 && frame.Result.Status is not (SolveStatus.NoiseTooSmall or SolveStatus.NoiseTooLarge));
}
