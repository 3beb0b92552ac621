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

    private double _lambda;

    public override SolveStatus? Start(ReadOnlySpan<double> mean)
    {
        _lambda = 0;
        return base.Start(mean);
    }

    protected override (SolveStatus? Status, Iteration? Iterate) Update(int k)
    {
        bool isReachable = B.LeastMisfit < Settings.Target;
        double interim = Math.Min(InterimExcess * B.LeastMisfit, (B.LeastMisfit + B.Beta[0] * B.Beta[0]) / 2);
        _lambda = isReachable
            ? Projected.FindMultiplier(Settings.Target, _lambda, Math.Clamp(Settings.Tolerance / 1e4, 1e-14, 1e-9))
            : Projected.FindMultiplier(interim, _lambda, InterimTolerance);
        Iteration iterate = SolveAt(k, _lambda);
        SolveStatus? status = isReachable && Settings.IsConverged(iterate) ? SolveStatus.Converged
            : IsTargetOutOfReach ? SolveStatus.NoiseTooSmall
            : B.IsComplete || (isReachable && iterate.ErrorBound < Settings.Rounding) ? SolveStatus.Stalled
            : null;
        return (status, iterate);
    }
}
