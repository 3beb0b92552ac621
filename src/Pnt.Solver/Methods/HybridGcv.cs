namespace Pnt.Solver;

/// <summary>
/// genHyb (Chung and Saibaba, 2017): at each step λ minimizes the projected problem's cross-validation function
/// ‖r‖² / (k + 1 − ω t)², with t the influence. The weight ω is 1, or adapts as in Chung, Nagy and O'Leary (2008).
/// </summary>
internal sealed class HybridGcv(Bidiagonalization process, Settings settings, bool isWeighted, bool ignoresStop)
    : KrylovMethod(process, settings)
{
    // The published stopping rule: the full problem's GCV is flat against its first value, or has stayed above a minimum.
    private const double FlatChange = 1e-6;
    private const int Window = 4;

    private readonly double[] _bestY = new double[settings.MaxSteps];
    private Iteration _best;
    private double _weightSum;
    private double _firstScore;
    private double _lastScore;
    private double _bestScore;

    public override bool AimsAtDiscrepancy => false;

    protected override (SolveStatus? Status, Iteration? Iterate) Update(int k)
    {
        double least = Projected.LeastEigenvalue();
        _weightSum = (k == 1 ? 0 : _weightSum) + (isWeighted ? Math.Min(1, WeightWithMinimumAt(1 / least)) : 1);
        var search = new LogSearch(1 / (B.Norm * B.Norm), 1e8 / least, ratio: 4, tolerance: 1e-6);
        while (!search.IsDone)
        {
            double freedom = B.Steps + 1 - _weightSum / k * Projected.Influence(search.Next);
            search.Report(Projected.Fit(search.Next).Misfit / (freedom * freedom));
        }

        Projected.Solve(search.Best, Y);
        Iteration iterate = Describe(k, Projected.Fit(search.Best));
        double score = iterate.ResidualSquared / Math.Pow(Settings.ObservedCount - Projected.Influence(search.Best), 2);
        bool isFlat = k > 1 && Math.Abs(score - _lastScore) < FlatChange * _firstScore;
        (_firstScore, _lastScore) = (k == 1 ? score : _firstScore, score);
        if (k == 1 || score < _bestScore)
        {
            (_best, _bestScore) = (iterate, score);
            Y.CopyTo(_bestY);
        }
        else if (k - _best.Step >= Window && !ignoresStop)
        {
            Y.Clear();
            _bestY.AsSpan(0, _best.Step).CopyTo(Y);
            return (SolveStatus.Converged, new(k, _best.Lambda, _best.Merit, _best.ResidualSquared, _best.ErrorBound));
        }

        return (B.IsLeastMisfitSettled || (isFlat && !ignoresStop) ? SolveStatus.Converged : null, iterate);
    }

    /// <summary>
    /// The ω that would put the function's minimum at this λ. The rule takes the least singular value for the best guess.
    /// </summary>
    private double WeightWithMinimumAt(double lambda)
    {
        const double Step = 1e-4;
        ProjectedFit fit = Projected.Fit(lambda);
        double slope = lambda * fit.Slope;
        double influenceRate = (Projected.Influence(lambda * (1 + Step)) - Projected.Influence(lambda * (1 - Step))) / (2 * Step);
        return (B.Steps + 1) * slope / (slope * Projected.Influence(lambda) + fit.Misfit * influenceRate);
    }
}
