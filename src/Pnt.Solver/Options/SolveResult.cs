namespace Pnt.Solver;

/// <summary>What a solve found, besides the solution itself.</summary>
public readonly record struct SolveResult
{
    /// <summary>Why the solve stopped.</summary>
    public SolveStatus Status { get; internal init; }

    /// <summary>The Lagrange multiplier λ, which scales the prior covariance. It is 0 when the solution is the prior mean.</summary>
    public double Lambda { get; internal init; }

    /// <summary>The regularization parameter μ = 1/λ.</summary>
    public double Mu => 1 / Lambda;

    /// <summary>
    /// The factor on the noise's standard deviations: the estimate under <see cref="SolverOptions.EstimatesNoise"/>, and else 1.
    /// With <c>NoiseModel.White(m, 1)</c> it is σ itself. The residuals here are in the norm of the noise so scaled.
    /// </summary>
    public double NoiseScale { get; internal init; }

    /// <summary>Whether the data have less noise than the estimate, which was held up by its floor or by the work of going lower.</summary>
    public bool IsNoiseAtLimit { get; internal init; }

    /// <summary>The safety factor τ of the discrepancy target τm.</summary>
    public double Tau { get; internal init; }

    /// <summary>The number of steps taken. For a nonlinear model, each is a linearization.</summary>
    public int Iterations { get; internal init; }

    /// <summary>‖Ax − b‖² in the M⁻¹ norm, computed afresh from the returned solution.</summary>
    public double ResidualSquared { get; internal init; }

    /// <summary>The least ‖Ax − b‖² found for any x. Noise must be above √(this / τm) times the given level to be reachable.</summary>
    public double LeastResidualSquared { get; internal init; }

    /// <summary>A bound on the relative distance, in the prior's norm, from the solution to the exact one for this λ.</summary>
    public double ErrorBound { get; internal init; }

    /// <summary>Whether the prior mean misses the data, and the model can take no step towards them.</summary>
    internal bool IsUnexplained { get; init; }
}
