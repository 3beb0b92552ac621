namespace Pnt.Solver;

/// <summary>A way to solve [λÃᵀÃ + N⁻¹, g; gᵀ, 0] (Δx, Δλ) = −(gradient, constraint).</summary>
internal interface INewtonSystem : IDisposable
{
    /// <summary>Writes Δx and returns Δλ, or NaN if the system cannot be solved.</summary>
    double Solve(double lambda, ReadOnlySpan<double> g, ReadOnlySpan<double> gradient, double constraint, Span<double> direction);
}
