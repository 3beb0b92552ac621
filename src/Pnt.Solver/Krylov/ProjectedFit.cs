namespace Pnt.Solver;

/// <summary>The minimizer of the projected problem for one λ, in numbers.</summary>
/// <param name="Lambda">λ.</param>
/// <param name="Misfit">‖r‖².</param>
/// <param name="Slope">−½ d‖r‖²/dλ.</param>
/// <param name="SolutionNorm">‖y‖, which is the N⁻¹ norm of x.</param>
/// <param name="GradientNorm">
/// λ α_{k+1} β_{k+1} |y_k|: the N norm of the Lagrangian's gradient, all of which lies outside the space.
/// </param>
internal readonly record struct ProjectedFit(double Lambda, double Misfit, double Slope, double SolutionNorm, double GradientNorm)
{
    /// <summary>‖y‖² / λ.</summary>
    public double Penalty => SolutionNorm * SolutionNorm / Lambda;

    /// <summary>bᵀ(I + λG)⁻¹b, from above.</summary>
    public double Quadratic => Misfit + Penalty;

    /// <summary>The Hessian is at least N⁻¹, so this bounds the relative error of x at this λ.</summary>
    public double ErrorBound => GradientNorm == 0 ? 0 : GradientNorm / SolutionNorm;
}
