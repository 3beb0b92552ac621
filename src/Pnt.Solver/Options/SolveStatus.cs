namespace Pnt.Solver;

/// <summary>Why a solve stopped.</summary>
public enum SolveStatus
{
    /// <summary>The error bound, and the relative miss of any discrepancy target, are within the tolerance.</summary>
    Converged,

    /// <summary>Only amplified noise could fit the data as closely as asked. See <see cref="SolveResult.LeastResidualSquared"/>.</summary>
    NoiseTooSmall,

    /// <summary>The prior mean already fits the data to within the noise, and is returned as the solution.</summary>
    NoiseTooLarge,

    /// <summary>The step limit was reached. The solution is the last iterate.</summary>
    MaxIterations,

    /// <summary>Rounding errors, or a transpose that is not exact, stopped the progress. The solution is the last iterate.</summary>
    Stalled,

    /// <summary>The solve was cancelled. The solution is the last iterate.</summary>
    Cancelled,

    /// <summary>
    /// For a nonlinear model: no step along the linearized one's answer improves the fit, as when the Jacobian is wrong or G is not defined
    /// nearby. The solution is the last iterate.
    /// </summary>
    Diverged,
}
