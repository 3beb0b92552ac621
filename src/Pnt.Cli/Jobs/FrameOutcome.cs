namespace Pnt.Cli;

/// <summary>How the solve of one frame went. The name is empty if the job has only one.</summary>
internal sealed record FrameOutcome(string Name, SolveResult Result, Iteration[] History, int ObservedCount, double NoiseStd)
{
    /// <summary>The whitened residual b − A x, if it was kept for a report.</summary>
    public double[]? Residual { get; init; }

    /// <summary>The relative error at some of the steps, if the truth is known and they were kept for a report.</summary>
    public IReadOnlyList<(double Step, double Error)> Errors { get; init; } = [];

    /// <summary>The prior mean, if it is a constant.</summary>
    public double? PriorMean { get; init; }

    public required Diagnosis Diagnosis { get; init; }

    /// <summary>Whether there is anything worth writing. When the noise is wrong, no solution exists.</summary>
    public bool HasSolution => Result.Status == SolveStatus.Converged ||
        (Result.Iterations > 0 && Result.Status is not (SolveStatus.NoiseTooSmall or SolveStatus.NoiseTooLarge));

    /// <summary>A noise level whose discrepancy target is within reach, and not by fitting the noise.</summary>
    public double ReachableNoiseStd => Math.Max(
        NoiseStd * Math.Sqrt(Result.LeastResidualSquared / (Math.Min(Result.Tau, 1) * ObservedCount)),
        Diagnosis.EstimatedNoiseStd ?? 0);
}
