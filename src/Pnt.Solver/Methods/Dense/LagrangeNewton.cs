namespace Pnt.Solver;

/// <summary>
/// Landi's Lagrange–Newton method, the paper's section 2.2: Newton's method on F(x, λ) = (λ g + N⁻¹x, ½‖r‖² − τm/2), with
/// r = Ã x − b̃ and g = Ãᵀr, and the line search on h_w = ½‖F‖² for w = 1.
/// </summary>
internal sealed class LagrangeNewton : Method, LineSearch.ILine
{
    // Without a Krylov space there is no proof that the target is out of reach; steps that no longer lower the merit stand for it.
    private const double LeastProgress = 1e-3;
    private const int MaxSlowSteps = 20;

    private readonly WhitenedModel _model;
    private readonly Covariance _prior;
    private readonly Settings _settings;
    private readonly DenseMatrix _priorFactor;
    private readonly INewtonSystem _system;
    private readonly double[] _data, _trialResidual, _gradient, _work;

    // r, g and N⁻¹x are affine in x, so a trial step costs only a pass over them and their changes.
    private readonly Point _point, _change;
    private double _lambda, _lambdaChange, _misfit;
    private int _slowSteps;

    public LagrangeNewton(WhitenedModel model, Covariance prior, Settings settings, Func<DenseMatrix, INewtonSystem> createSystem)
    {
        (_model, _prior, _settings) = (model, prior, settings);
        _priorFactor = PriorFactor.Of(prior, model.Team);
        _system = createSystem(_priorFactor);
        (_data, _trialResidual) = (new double[model.Rows], new double[model.Rows]);
        (_gradient, _work) = (new double[model.Columns], new double[model.Columns]);
        (_point, _change) = (new(model.Rows, model.Columns), new(model.Rows, model.Columns));
    }

    public override Span<double> RightHandSide => _data;

    public override double LeastMisfit => _misfit;

    public override SolveStatus? Start(ReadOnlySpan<double> mean)
    {
        (_lambda, _slowSteps) = (_settings.InitialLambda, 0);
        Array.Clear(_point.X);
        Array.Clear(_point.Precise);
        VectorPasses.Scale(_model.Team, -1, _data, _point.Residual);
        _model.ApplyTranspose(_point.Residual, _point.G);
        return _point.G.AsSpan().ContainsAnyExcept(0) ? null : SolveStatus.NoiseTooSmall;
    }

    public override (SolveStatus? Status, Iteration? Iterate) Advance(int k)
    {
        double before = MeritAt(0);
        _lambdaChange = _system.Solve(_lambda, _point.G, _gradient, (_misfit - _settings.Target) / 2, _change.X);
        double step = 0;
        if (double.IsFinite(_lambdaChange))
        {
            _model.Apply(_change.X, _change.Residual);
            _model.ApplyTranspose(_change.Residual, _change.G);
            _change.X.CopyTo(_change.Precise, 0);
            Cholesky.Solve(_priorFactor, _change.Precise);
            step = LineSearch.FindStep(this, before, _lambda, _lambdaChange);
        }

        if (step > 0)
        {
            _point.Move(_model.Team, step, _change);
            _lambda += step * _lambdaChange;
        }

        double merit = MeritAt(0);
        _prior.Apply(_gradient, _work);
        double bound = Math.Sqrt(Math.Abs(SmallVector.Dot(_gradient, _work) / SmallVector.Dot(_point.X, _point.Precise)));
        Iteration iterate = new(k, _lambda, merit, _misfit, bound);
        _slowSteps = merit > (1 - LeastProgress) * before ? _slowSteps + 1 : 0;
        bool isStuck = step == 0 || _slowSteps == MaxSlowSteps;
        return (_settings.IsConverged(iterate) ? SolveStatus.Converged : isStuck ? SolveStatus.Stalled : null, iterate);
    }

    /// <summary>Leaves the gradient and the misfit of the trial point behind.</summary>
    public double MeritAt(double step)
    {
        WorkerTeam team = _model.Team;
        Point change = step == 0 ? _point : _change;
        VectorPasses.Combine(team, 1, _point.Residual, step, change.Residual, _trialResidual);
        _misfit = _model.NormSquared(_trialResidual);
        VectorPasses.Combine(team, 1, _point.G, step, change.G, _gradient);
        VectorPasses.Combine(team, 1, _point.Precise, step, change.Precise, _work);
        double gradientSquared = VectorPasses.Combine(
            team,
            step == 0 ? _lambda : _lambda + step * _lambdaChange,
            _gradient,
            1,
            _work,
            _gradient);
        return (gradientSquared + Math.Pow((_misfit - _settings.Target) / 2, 2)) / 2;
    }

    public override void CopySolution(Span<double> x) => _point.X.CopyTo(x);

    public override void Dispose()
    {
        _system.Dispose();
        _priorFactor.Dispose();
    }

    private sealed class Point(int rows, int columns)
    {
        public double[] X { get; } = new double[columns];

        public double[] Residual { get; } = new double[rows];

        public double[] G { get; } = new double[columns];

        /// <summary>N⁻¹x.</summary>
        public double[] Precise { get; } = new double[columns];

        public void Move(WorkerTeam team, double step, Point change)
        {
            VectorPasses.Combine(team, 1, X, step, change.X, X);
            VectorPasses.Combine(team, 1, Residual, step, change.Residual, Residual);
            VectorPasses.Combine(team, 1, G, step, change.G, G);
            VectorPasses.Combine(team, 1, Precise, step, change.Precise, Precise);
        }
    }
}
