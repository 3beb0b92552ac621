namespace Pnt.Solver;

/// <summary>
/// A Gaussian prior with bounds, counts or outliers: rounds of a Gaussian solve, each with the weights that the last one gave.
/// </summary>
internal sealed class Reweighting(Scene scene, Recipe recipe, IGaussianStage stage) : Refiner
{
    // Outliers are sorted in only the first rounds, so that the later ones are sure to settle.
    private const int SortingRounds = 6, MostRounds = 100;

    // A relative change of the weights moves x by about this share of it.
    private const double ErrorPerChange = 0.01;

    private readonly AlignedBuffer<double> _scratch = new(scene.Model.Rows);
    private int _rounds;

    public static long BytesFor(LinearOperator model, bool isBounded, WorkerTeam team) =>
        (isBounded ? BoundSearch.BytesFor(model, team) : 0) + sizeof(double) * (long)model.Rows;

    public override double Begin(ReadOnlySpan<Estimate> frames)
    {
        _rounds = 0;
        return 1 / frames[0].Lambda;
    }

    public override SolveStatus Run(ReadOnlySpan<Estimate> frames, double weight, double tolerance, StepLog log)
    {
        Estimate frame = frames[0];
        double accuracy = recipe.Law.IsPoisson ? Math.Max(tolerance, ErrorPerChange) : tolerance;
        for (int round = 0; round < MostRounds; round++)
        {
            // The bounds magnify an error of the Gaussian answer.
            SolveResult solve = stage.Solve(frame, 1 / weight, recipe.IsBounded ? accuracy / 100 : accuracy, log.Cancellation);
            log.Add(weight, solve.ResidualSquared, solve.ErrorBound);
            SolveStatus status = solve.Status == SolveStatus.Stalled && solve.ErrorBound <= accuracy ? SolveStatus.Converged : solve.Status;
            if (recipe.IsBounded)
            {
                SolveStatus bounded = stage.BoundSearch.Run(frame, _rounds == 0, accuracy, log, (weight, solve.ResidualSquared));
                status = status == SolveStatus.Converged ? bounded : status;
                frame.Predict();
            }

            _rounds++;
            double change = status == SolveStatus.Converged ? Reweigh(frame, round) : 0;
            if (change <= tolerance && (accuracy <= tolerance || status != SolveStatus.Converged))
            {
                return status;
            }

            if (log.Stop is { } stop)
            {
                return stop;
            }

            accuracy = Math.Clamp(change / 3, tolerance, accuracy);
        }

        return SolveStatus.Stalled;
    }

    public override void Dispose() => _scratch.Dispose();

    /// <summary>Returns about the relative error that the old weights left in x. Counts are damped more as the rounds go on.</summary>
    private double Reweigh(Estimate frame, int round)
    {
        double share = Math.Max(0.3, 1 - round / 6.0);
        double change = recipe.Law.IsPoisson ? ErrorPerChange * frame.Likelihood.FollowCounts(recipe.Law, frame.Prediction, share) : 0;
        bool isSorted = recipe.IsRobust && _rounds <= SortingRounds && frame.Likelihood.SortOutliers(frame.Prediction, _scratch.Span) > 0;
        return isSorted ? 1 : change;
    }
}
