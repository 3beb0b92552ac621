namespace Pnt.Cli;

/// <summary>How the solve of one frame went. The name is empty if the job has only one.</summary>
internal sealed record FrameOutcome(string Name, SolveResult Result, Iteration[] History, int ObservedCount, double NoiseStd)
{
    /// <summary>A noise level at which the discrepancy target is within reach.</summary>
    public double ReachableNoiseStd => NoiseStd * Math.Sqrt(Result.LeastResidualSquared / (Math.Min(Result.Tau, 1) * ObservedCount));
}
