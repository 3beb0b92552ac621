namespace Pnt.Solver;

/// <summary>The minimizer of the projected problem for one λ, in numbers.</summary>
/// <param name="Lambda">λ.</param>
/// <param name="Misfit">‖r‖².</param>
/// <param name="Slope">−½ d‖r‖²/dλ.</param>
/// <param name="SolutionNorm">‖y‖, which is the N⁻¹ norm of x.</param>
/// <param name="GradientNorm">
/// λ α_{k+1} β_{k+1} |y_k|: the N norm of the Lagrangian's gradient, all of which lies outside the space.
/// </param>
internal readonly record struct ProjectedFit(double Lambda, double Misfit, double Slope, double SolutionNorm, double GradientNorm);
