namespace Pnt.Solver;

/// <summary>
/// The Gaussian solves of a recipe, each with the weights that a frame has at the time, and with the mean of the frame in hand.
/// </summary>
internal sealed class GaussianStage : IGaussianStage, IDisposable
{
    private readonly Plan _plan;
    private readonly Frame _frame;
    private readonly Solves _solves;
    private readonly IndependentNoise _independent;
    private readonly Lazy<(Covariance Prior, Workspaces Workspaces)> _parts;
    private readonly bool _ownsPrior;
    private readonly (double Low, double High) _bounds;
    private NoiseModel? _noise;
    private (BoundSearch Search, NoiseModel Noise)? _bounded;

    /// <summary>The prior's covariance is built only if a solve asks for it. That and the solves have the rest of the budget.</summary>
    public GaussianStage(Plan plan, Choices choices, Frame frame, MemoryBudget budget, bool isRepeated)
    {
        _plan = plan;
        _frame = frame;
        _solves = plan.StageSolvesFor(choices.Solver, choices.Recipe.Kind);
        _independent = new(plan.Model.Rows, hasRoomForWeights: true);
        _bounds = choices.Recipe.Bounds;
        _ownsPrior = choices.Prior.Covariance is null;
        _parts = new(() => Build(choices.Prior, budget, isRepeated), LazyThreadSafetyMode.None);
    }

    /// <summary>Whether a frame's λ or noise must be found by a solve.</summary>
    public bool Estimates => _solves.Estimating is not null;

    /// <summary>Sees the steps of each solve.</summary>
    public Action<Iteration>? Observer { get; set; }

    /// <summary>That of the latest solve.</summary>
    public ReadOnlySpan<Iteration> History => _noise is null ? default : Workspaces.Solver(_noise).History;

    public BoundSearch BoundSearch
    {
        get
        {
            if (_bounded?.Noise != _noise)
            {
                _bounded?.Search.Dispose();
                PosteriorMetric metric = new(_plan.Model, _parts.Value.Prior, _noise!, _plan.Team);
                _bounded = (new(_plan.Model.Columns, metric, _bounds, _plan.Team), _noise!);
            }

            return _bounded!.Value.Search;
        }
    }

    private Workspaces Workspaces => _parts.Value.Workspaces;

    public static long BytesFor(LinearOperator model) => sizeof(double) * (long)model.Rows;

    /// <summary>A frame's weights as a noise. It is valid until the next call.</summary>
    public NoiseModel NoiseOf(Likelihood likelihood) => _noise = likelihood.CopyTo(_independent);

    /// <summary>Asks the evidence, and leaves a rough solution.</summary>
    public SolveResult Estimate(Estimate frame, CancellationToken cancellationToken)
    {
        InverseSolver estimator = Workspaces.Estimator(NoiseOf(frame.Likelihood));
        SolveResult result = estimator.Solve(frame.Likelihood.Data, frame.Unknowns, _frame.Mean.Values, null, cancellationToken);
        frame.Predict(residual: default);
        return result;
    }

    public SolveResult Solve(Estimate frame, double lambda, double tolerance, CancellationToken cancellationToken) =>
        Solve(frame, default, lambda, tolerance, cancellationToken);

    /// <summary>Data that stand in for the frame's own, if there are any, have white noise.</summary>
    public SolveResult Solve(
        Estimate frame, ReadOnlySpan<double> filled, double lambda, double tolerance, CancellationToken cancellationToken)
    {
        _noise = filled.IsEmpty ? NoiseOf(frame.Likelihood) : _independent.SetWhite(frame.Likelihood.Deviation);
        InverseSolver solver = Workspaces.Solver(_noise);
        solver.Fix(lambda, tolerance);
        ReadOnlySpan<double> data = filled.IsEmpty ? frame.Likelihood.Data : filled;
        SolveResult result = solver.Solve(data, frame.Unknowns, _frame.Mean.Values, Observer, cancellationToken);
        bool hasPsfError = _solves.Main.PsfError > 0 && _noise.IsIndependent;
        if (hasPsfError)
        {
            solver.CopyResidual(_frame.Residual);
        }

        frame.Predict(hasPsfError ? _frame.Residual : default);
        return result;
    }

    /// <summary>With even weights it is far quicker for a large blur, and leaves holes and counts out of account.</summary>
    public Posterior Posterior(Estimate frame, bool isEven)
    {
        _noise = isEven ? _independent.SetWhite(frame.Likelihood.Deviation) : NoiseOf(frame.Likelihood);
        return Workspaces.Posterior(_noise, new() { Lambda = frame.Lambda, NoiseScale = Math.Sqrt(frame.Allowance) });
    }

    /// <summary>Builds all that a later frame can need.</summary>
    public void Reserve()
    {
        _noise = _frame.Noise.Model.IsIndependent ? _independent : _frame.Noise.Model;
        Workspaces.Reserve(_noise);
    }

    public void Dispose()
    {
        _bounded?.Search.Dispose();
        if (_parts.IsValueCreated)
        {
            Workspaces.Dispose();
            (_ownsPrior ? _parts.Value.Prior : null)?.Dispose();
        }
    }

    private (Covariance, Workspaces) Build(Prior prior, MemoryBudget budget, bool isRepeated)
    {
        Covariance? own = _plan.Build(prior);
        try
        {
            budget = budget.Copy();
            budget.Spend(own?.NativeBytes ?? 0);
            budget.Require(_solves.LeastBytes(_plan.Model, isRepeated));
        }
        catch
        {
            own?.Dispose();
            throw;
        }

        return (own ?? prior.Covariance!, new(_plan, own ?? prior.Covariance!, _solves, budget.Remaining));
    }
}
