namespace Pnt.Cli;

/// <summary>How the solve of one frame went. The name is empty if the job has only one.</summary>
internal sealed record FrameOutcome(string Name, SolveResult Result, Iteration[] History, int ObservedCount, double NoiseStd)
{
    /// <summary>The whitened residual b − A x, if it was kept for a report.</summary>
    public double[]? Residual { get; init; }

    /// <summary>The relative error at some of the steps, if the truth is known and they were kept for a report.</summary>
    public IReadOnlyList<(double Step, double Error)> Errors { get; init; } = [];

    /// <summary>A noise level at which the discrepancy target is within reach.</summary>
    public double ReachableNoiseStd => NoiseStd * Math.Sqrt(Result.LeastResidualSquared / (Math.Min(Result.Tau, 1) * ObservedCount));
}
