namespace Pnt.Solver;

/// <summary>The state of a solve after one step.</summary>
public readonly record struct Iteration
{
    internal Iteration(int step, double lambda, double merit, double residualSquared, double errorBound) =>
        (Step, Lambda, Merit, ResidualSquared, ErrorBound) = (step, lambda, merit, residualSquared, errorBound);

    /// <summary>k, counted from 1.</summary>
    public int Step { get; }

    /// <summary>The Lagrange multiplier λ = 1/μ.</summary>
    public double Lambda { get; }

    /// <summary>The paper's merit function h, which is 0 at the solution.</summary>
    public double Merit { get; }

    /// <summary>‖Ax − b‖² in the M⁻¹ norm.</summary>
    public double ResidualSquared { get; }

    /// <summary>A bound on the relative distance, in the prior's norm, from x to the exact solution for this λ.</summary>
    public double ErrorBound { get; }

    internal Iteration AtStep(int step) => new(step, Lambda, Merit, ResidualSquared, ErrorBound);
}
