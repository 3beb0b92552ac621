namespace Pnt.Solver;

/// <summary>The solution of a linearized problem.</summary>
/// <param name="X">The minimum.</param>
/// <param name="Solve">How its solve went.</param>
/// <param name="Ratio">λ/σ², which is 0 if the minimum is the prior's mean.</param>
/// <param name="NoiseScale">σ, the factor on the noise that was given.</param>
internal sealed record LinearAnswer(double[] X, SolveResult Solve, double Ratio, double NoiseScale)
{
    /// <summary>In the norm of the noise as it was given.</summary>
    public double Misfit => Solve.ResidualSquared * NoiseScale * NoiseScale;

    public double LeastMisfit => Solve.LeastResidualSquared * NoiseScale * NoiseScale;
}
