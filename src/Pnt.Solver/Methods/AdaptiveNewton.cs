namespace Pnt.Solver;

/// <summary>
/// The default: Newton steps are repeated until the projected equations hold, and only then is another product paid for.
/// Its iterates do not depend on units or on a first guess, and it reaches the same (x, λ) as the paper's method.
/// </summary>
internal sealed class AdaptiveNewton(Bidiagonalization process, Settings settings) : KrylovMethod(process, settings)
{
    // While the space is too small to reach the target, aiming just above its best keeps λ finite and the iterate usable.
    private const double InterimExcess = 1.01;
    private const double InterimTolerance = 1e-3;
    private const double FinalTolerance = 1e-12;

    private double _lambda;

    public override SolveStatus? Start(ReadOnlySpan<double> mean)
    {
        _lambda = 0;
        return base.Start(mean);
    }

    public override void CopySolution(Span<double> x)
    {
        Projected.Solve(_lambda, Y);
        base.CopySolution(x);
    }

    protected override (SolveStatus? Status, Iteration? Iterate) Update(int k)
    {
        bool isReachable = B.LeastMisfit < Settings.Target;
        double interim = Math.Min(InterimExcess * B.LeastMisfit, (B.LeastMisfit + B.Beta[0] * B.Beta[0]) / 2);
        ProjectedFit fit = Projected.FitTo(
            isReachable ? Settings.Target : interim,
            _lambda,
            isReachable ? Math.Max(Settings.Tolerance / 100, FinalTolerance) : InterimTolerance);
        if (isReachable && fit.GradientNorm <= 2 * Settings.Tolerance * fit.SolutionNorm)
        {
            // λ can be a thousand times less certain than the misfit, so near the end it is taken to rounding.
            fit = Projected.FitTo(Settings.Target, fit.Lambda, FinalTolerance);
        }

        _lambda = fit.Lambda;
        Iteration iterate = Describe(k, fit);
        SolveStatus? status = isReachable && Settings.IsConverged(iterate) ? SolveStatus.Converged
            : IsTargetOutOfReach ? SolveStatus.NoiseTooSmall
            : B.IsComplete || (isReachable && iterate.ErrorBound < Settings.Rounding) ? SolveStatus.Stalled
            : null;
        return (status, iterate);
    }
}
