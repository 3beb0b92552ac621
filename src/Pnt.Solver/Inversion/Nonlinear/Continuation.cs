namespace Pnt.Solver;

/// <summary>
/// Chooses each linearized problem. A linear model holds only near its point, so no step aims below a share of the present misfit. That
/// share falls while the linear model proves right, until the user's rule takes over. What the evidence finds is fixed once it has settled,
/// since its own error would keep the steps from ending.
/// </summary>
internal sealed class Continuation(LinearizedProblem problem, SolverOptions rule, bool estimatesNoise, int observedCount)
{
    private const double FirstShare = 0.1, LeastShare = 1e-6, MostShare = 0.9;

    // The evidence has settled when a step is shorter than this, or else after so many steps.
    private const double Settled = 0.01;
    private const int MostAsked = 12;

    // A misfit that cannot be lowered by this share has stopped. Short of that, a step goes this far towards the least.
    private const double LeastRoom = 0.01, Approach = 0.7;

    // A misfit that loses less than this share of itself, and of its gap to the target, in so many steps is only fitting the noise.
    private const double LeastClosed = 0.05;
    private const int Patience = 6;

    // A step that misses the linear misfit by less than this share of it shows the model to be nearly linear.
    private const double SmallSurprise = 0.25;

    private readonly List<double> _misfits = [];

    // A higher target also pulls x towards the prior's mean, which another rule may not want, so that is first tried as it is.
    private double _share = rule.AimsAtDiscrepancy ? FirstShare : LeastShare;
    private LinearAnswer? _asked;
    private int _askedCount;

    /// <summary>Whether the latest answer is that of the user's rule, and not one on the way to it.</summary>
    public bool IsFinal { get; private set; }

    /// <summary>Whether the rule will not move any more.</summary>
    public bool IsSettled { get; private set; } = !estimatesNoise && !rule.UsesEvidence;

    public double NoiseScale => _asked?.NoiseScale ?? 1;

    public bool IsNoiseAtLimit => _asked?.Solve.IsNoiseAtLimit ?? false;

    /// <summary>τm in the norm of the noise as it was given, or null under another rule.</summary>
    public double? Target =>
        rule.AimsAtDiscrepancy ? Settings.TauFor(rule.Tau, observedCount) * observedCount * NoiseScale * NoiseScale : null;

    /// <summary>Whether the misfit has all but stopped, well above its target. It is measured by its logarithm.</summary>
    public bool IsStuck => Target is { } target && _misfits.Count > Patience && _misfits[^1] > (1 + LeastRoom) * target &&
        Math.Log(_misfits[..^Patience].Min() / _misfits.Min()) < LeastClosed * Math.Min(Math.Log(_misfits.Min() / target), 1);

    public LinearAnswer Solve(double misfit, double tolerance, bool isWarm, CancellationToken cancellationToken)
    {
        double gradual = _share * misfit;
        _misfits.Add(misfit);
        if (TryRule(gradual, tolerance, isWarm, cancellationToken) is { } ruled)
        {
            IsFinal = true;
            return IsOutOfReach(ruled, Target) ? Retreat(ruled, misfit, tolerance, cancellationToken) : ruled;
        }

        IsFinal = false;
        LinearAnswer answer = problem.Given(gradual, null, tolerance, isWarm: false, cancellationToken);
        return IsOutOfReach(answer, gradual) ? Retreat(answer, misfit, tolerance, cancellationToken) : answer;
    }

    /// <summary>Takes the share of the way to an answer that the search went, its surprise, and the way's relative length.</summary>
    public void Moved(LinearAnswer answer, double share, double surprise, double length)
    {
        if (share < FirstShare && _share < FirstShare)
        {
            _share = FirstShare;
        }
        else if (share < 1)
        {
            _share = Math.Min(Math.Sqrt(_share), MostShare);
        }
        else if (surprise < SmallSurprise * answer.Misfit)
        {
            _share = Math.Max(_share * _share, LeastShare);
        }

        IsSettled |= IsFinal && _asked?.Ratio > 0 && (length < Settled || _askedCount >= MostAsked);
    }

    /// <summary>Within bounds, a search for a misfit that cannot be had may run out of steps before it knows that.</summary>
    private static bool IsOutOfReach(LinearAnswer answer, double? aim) => answer.Solve.Status == SolveStatus.NoiseTooSmall ||
        (answer.Solve.Status is SolveStatus.MaxIterations or SolveStatus.Stalled && answer.Misfit > (1 + LeastRoom) * aim);

    /// <summary>The answer by the user's rule, or null if that asks for less than a gradual misfit.</summary>
    private LinearAnswer? TryRule(double gradual, double tolerance, bool isWarm, CancellationToken cancellationToken)
    {
        if (IsSettled && Target is { } target)
        {
            return target >= gradual ? problem.Given(target, null, tolerance, isWarm, cancellationToken) : null;
        }

        LinearAnswer answer = IsSettled
            ? problem.Given(null, _asked?.Ratio ?? rule.FixedLambda, tolerance, isWarm, cancellationToken)
            : Ask(tolerance, cancellationToken);
        return answer.Misfit >= gradual || Target >= gradual || answer.Ratio == 0 || !(gradual > 0) ? answer : null;
    }

    /// <summary>Another point may reach what this one cannot, so it aims higher while there is room.</summary>
    private LinearAnswer Retreat(LinearAnswer failed, double misfit, double tolerance, CancellationToken cancellationToken)
    {
        IsFinal = failed.LeastMisfit > (1 - LeastRoom) * misfit;
        return IsFinal
            ? failed with { Solve = failed.Solve with { Status = SolveStatus.NoiseTooSmall } }
            : problem.Given(double.Lerp(misfit, failed.LeastMisfit, Approach), null, tolerance, isWarm: false, cancellationToken);
    }

    private LinearAnswer Ask(double tolerance, CancellationToken cancellationToken)
    {
        LinearAnswer answer = problem.ByRule(tolerance, cancellationToken);
        _askedCount += IsFinal ? 1 : 0;
        _asked = answer;
        return answer;
    }
}
