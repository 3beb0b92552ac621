namespace Pnt.Solver;

/// <summary>The discrepancy principle by Newton's method on 1 / ‖r(λ)‖, which rises to its root from λ = 0.</summary>
internal sealed class DirectDiscrepancy(WhitenedModel model, Covariance prior, Settings settings) : DirectTikhonov(model, prior, settings)
{
    // A baseline goes as far as rounding lets it, whatever the tolerance.
    private const double Exact = 1e-10;

    public override (SolveStatus? Status, Iteration? Iterate) Advance(int k)
    {
        Iteration before = Describe(k);
        double lambda = before.Lambda + before.ResidualSquared / Slope() * (Math.Sqrt(before.ResidualSquared / Settings.Target) - 1);
        bool isWithin = lambda > 0 && lambda < LargestLambda;
        bool isSolved = TrySolve(isWithin ? lambda : LargestLambda);
        Iteration iterate = Describe(k);
        double miss = Math.Abs(iterate.ResidualSquared - Settings.Target);
        bool isDone = miss <= Exact * Settings.Target || miss >= Math.Abs(before.ResidualSquared - Settings.Target);
        SolveStatus? status = !isWithin || !isSolved ? SolveStatus.NoiseTooSmall
            : !isDone ? null
            : Settings.IsConverged(iterate) ? SolveStatus.Converged
            : SolveStatus.Stalled;
        return (status, iterate);
    }
}
