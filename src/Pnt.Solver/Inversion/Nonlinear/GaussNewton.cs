namespace Pnt.Solver;

/// <summary>
/// Solves b = G(x) + ε as a sequence of linearized problems, each by the projected Newton method and each followed by a line search, as
/// Li's paper proposes.
/// </summary>
internal sealed class GaussNewton(Plan plan, TrialPoint point, LinearizedProblem problem, Covariance prior, SolverOptions rule)
{
    // Unless the user sets a limit on steps. Gauss–Newton that takes more has met a model that it does not suit.
    private const int MostLinearizations = 200;

    // A linear solve is good to this share of the step before it, within these limits. The last is a share of the tolerance.
    private const double Forcing = 0.02, Roughest = 0.02, Finest = 0.05, Rounding = 1e-13;

    // After a step that is shorter than this, the Jacobian has changed little enough for a warm start.
    private const double WarmLength = 0.1;

    // Steps that do not shrink are taken to shrink by this factor.
    private const double SlowestShrink = 0.9;

    // So many steps in a row that go less than this share of their way are getting nowhere.
    private const double CreepShare = 1e-3;
    private const int MostCreeping = 8;

    // The gain of a step that is shorter than this can be lost in the misfit's rounding.
    private const double RoundingLength = 1e-6;

    private readonly double[] _direction = new double[plan.Model.Columns];
    private readonly StepSearch _search = new(plan.Model, prior, plan.Team);
    private readonly Continuation _course = new(problem, rule, plan.IsNoiseEstimated, point.Noise.ObservedCount);

    private int MostSteps => rule.MaxIterations == SolverOptions.DefaultMaxIterations ? MostLinearizations : rule.MaxIterations;

    public static long BytesFor(LinearOperator model) => sizeof(double) * (10L * model.Columns + 11L * model.Rows);

    /// <summary>Leaves the solution in the point. The mean may be empty, for 0.</summary>
    public SolveResult Run(ReadOnlySpan<double> mean, double tolerance, Action<Iteration> observer, CancellationToken cancellationToken)
    {
        SolveResult result = new() { NoiseScale = 1, ErrorBound = 1, ResidualSquared = point.Misfit, LeastResidualSquared = point.Misfit };
        double length = 1, finest = Math.Max(Finest * tolerance, Rounding);
        var bounds = plan.Options.GivenBounds;
        SolveStatus? status = null;
        for (int step = 1, creeping = 0; status is null; step++)
        {
            double accuracy = Math.Clamp(Forcing * length, Math.Min(finest, Roughest), Roughest), before = length;
            LinearAnswer answer = _course.Solve(point.Misfit, accuracy, isWarm: length < WarmLength, cancellationToken);
            if (cancellationToken.IsCancellationRequested)
            {
                status = SolveStatus.Cancelled;
                break;
            }

            length = FindDirection(answer.X, mean);
            bool isHopeless = answer.Solve.Status == SolveStatus.NoiseTooSmall && _course.IsFinal;
            double share = isHopeless ? 0 : _search.Move(point, _direction, answer.Ratio, isNegligible: length <= finest, bounds);
            _course.Moved(answer, share, _search.Surprise, length);
            creeping = share < CreepShare ? creeping + 1 : 0;

            // Steps that shrink by a factor q have q / (1 − q) of the last one still to go, and q is known only roughly.
            double error = Math.Max(length / (1 - double.MinNumber(length / before, SlowestShrink)), accuracy);
            result = Describe(step, answer, error);
            observer(new(step, result.Lambda, double.NaN, result.ResidualSquared, error));
            status = isHopeless ? SolveStatus.NoiseTooSmall
                : error <= tolerance && IsMet(answer, tolerance) ? answer.Solve.Status
                : share == 0 || creeping == MostCreeping ? (length <= RoundingLength ? SolveStatus.Stalled : SolveStatus.Diverged)
                : _course.IsStuck && !_search.HasFailed ? SolveStatus.NoiseTooSmall
                : step == MostSteps ? SolveStatus.MaxIterations
                : null;
        }

        return result with { Status = status.Value, Tau = Settings.TauFor(rule.Tau, point.Noise.ObservedCount) };
    }

    /// <summary>Returns its length, over the distance of its end from the mean.</summary>
    private double FindDirection(double[] end, ReadOnlySpan<double> mean)
    {
        double size = mean.IsEmpty ? VectorPasses.Dot(plan.Team, end, end) : VectorPasses.Combine(plan.Team, 1, end, -1, mean, _direction);
        double squared = VectorPasses.Combine(plan.Team, 1, end, -1, point.X, _direction);
        return squared == 0 ? 0 : Math.Sqrt(squared / Math.Max(size, squared));
    }

    /// <summary>Whether the answer is that of the user's rule, and the true misfit has met any target.</summary>
    private bool IsMet(LinearAnswer answer, double tolerance) => _course.IsFinal && (answer.Ratio == 0 ||
        (_course.IsSettled && (_course.Target is not { } target || Math.Abs(point.Misfit - target) <= tolerance * target)));

    private SolveResult Describe(int step, LinearAnswer answer, double error)
    {
        double variance = _course.NoiseScale * _course.NoiseScale, weight = variance > 0 ? 1 / variance : 0;
        return answer.Solve with
        {
            Lambda = answer.Ratio * variance,
            NoiseScale = _course.NoiseScale,
            IsNoiseAtLimit = _course.IsNoiseAtLimit,
            Iterations = step,
            ResidualSquared = weight * point.Misfit,
            LeastResidualSquared = weight * Math.Min(answer.LeastMisfit, point.Misfit),
            ErrorBound = error,
        };
    }
}
