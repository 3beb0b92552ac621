namespace Pnt.Solver;

/// <summary>
/// PNT as published: H. Li, "Projected Newton method for large-scale Bayesian linear inverse problems", Algorithm 3.2.
/// Each step of gen-GKB is followed by one damped Newton step on F(y, λ) = (λ Bᵀr + y, ½‖r‖² − τm/2), with r = B y − β₁e₁.
/// After a breakdown the Newton steps go on in the final space. With a first step above 1 it is PNT-md.
/// </summary>
internal sealed class ProjectedNewton(Bidiagonalization process, Settings settings, int firstStep)
    : KrylovMethod(process, settings), LineSearch.ILine
{
    // A larger space can open a way after a failed line search, but not after this many in a row.
    private const int MaxFailedSearches = 25;

    private readonly double[] _gradient = new double[settings.MaxSteps];
    private readonly double[] _direction = new double[settings.MaxSteps];
    private readonly double[] _border = new double[settings.MaxSteps];
    private double _lambda;
    private double _lambdaChange;
    private int _failedSearches;

    public override SolveStatus? Start(ReadOnlySpan<double> mean)
    {
        (_lambda, _failedSearches) = (Settings.InitialLambda, 0);
        return base.Start(mean);
    }

    /// <summary>Set to be shown each step's Jacobian, by its λ and its border g, before the step is taken.</summary>
    public Action<Bidiagonal, double, double[]>? JacobianObserver { get; set; }

    double LineSearch.ILine.MeritAt(double step) => Evaluate(0, step).Merit;

    protected override (SolveStatus? Status, Iteration? Iterate) Update(int k)
    {
        if (k < firstStep)
        {
            return (null, null);
        }

        Span<double> direction = _direction.AsSpan(0, Y.Length);
        direction.Clear();
        _lambdaChange = 0;
        Iteration before = Evaluate(k, 0);
        JacobianObserver?.Invoke(B, _lambda, _gradient[..Y.Length]);
        FindDirection(direction, (before.ResidualSquared - Settings.Target) / 2);
        double step = LineSearch.FindStep(this, before.Merit, _lambda, _lambdaChange);
        Iteration iterate = step > 0 ? Evaluate(k, step) : before;
        for (int j = 0; j < direction.Length && step > 0; j++)
        {
            Y[j] += step * direction[j];
        }

        _lambda = iterate.Lambda;
        _failedSearches = step > 0 ? 0 : _failedSearches + 1;
        bool isStuck = _failedSearches >= (B.IsComplete ? 1 : MaxFailedSearches) && B.LeastMisfit < Settings.Target;
        SolveStatus? status = Settings.IsConverged(iterate) ? SolveStatus.Converged
            : IsTargetOutOfReach ? SolveStatus.NoiseTooSmall
            : isStuck ? SolveStatus.Stalled
            : null;
        return (status, iterate);
    }

    /// <summary>Solves [H g; gᵀ 0] (Δy, Δλ) = −F by its Schur complement, with H = I + λBᵀB tridiagonal and g = Bᵀr.</summary>
    private void FindDirection(Span<double> direction, double constraint)
    {
        ReadOnlySpan<double> g = _gradient.AsSpan(0, direction.Length);
        Span<double> border = _border.AsSpan(0, direction.Length);
        for (int j = 0; j < g.Length; j++)
        {
            direction[j] = -(_lambda * g[j] + Y[j]);
        }

        g.CopyTo(border);
        Projected.Factor(_lambda);
        Projected.SolveFactored(direction);
        Projected.SolveFactored(border);
        _lambdaChange = (constraint + SmallVector.Dot(g, direction)) / SmallVector.Dot(g, border);
        for (int j = 0; j < g.Length; j++)
        {
            direction[j] -= _lambdaChange * border[j];
        }
    }

    /// <summary>The iterate a step along the direction, with the merit ½‖F̄‖² of the full problem. Leaves its Bᵀr behind.</summary>
    private Iteration Evaluate(int k, double step)
    {
        ReadOnlySpan<double> alpha = B.Alpha;
        ReadOnlySpan<double> beta = B.Beta;
        ReadOnlySpan<double> start = Y;
        double lambda = _lambda + step * _lambdaChange;
        double y = start[0] + step * _direction[0];
        double r = alpha[0] * y - beta[0];
        double misfit = r * r, gradientSquared = 0, normSquared = 0;
        for (int j = 0; j < start.Length; j++)
        {
            double nextY = j + 1 < start.Length ? start[j + 1] + step * _direction[j + 1] : 0;
            double nextR = beta[j + 1] * y + alpha[j + 1] * nextY;
            _gradient[j] = alpha[j] * r + beta[j + 1] * nextR;
            double entry = lambda * _gradient[j] + y;
            gradientSquared += entry * entry;
            normSquared += y * y;
            misfit += nextR * nextR;
            (y, r) = (nextY, nextR);
        }

        // The square matrix B̄ has one more column, α_{k+1} e_{k+1}.
        double outside = lambda * alpha[^1] * r;
        return Settings.Describe(k, lambda, Math.Sqrt(gradientSquared + outside * outside), Math.Sqrt(normSquared), misfit);
    }
}
