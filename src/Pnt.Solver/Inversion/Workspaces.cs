namespace Pnt.Solver;

/// <summary>
/// The solver, the estimator of the noise and the posterior, within one limit. Each has all of it in turn, until
/// <see cref="Reserve"/> has them share it.
/// </summary>
internal sealed class Workspaces(Plan plan, Covariance prior, Solves solves, long limit) : IDisposable
{
    private InverseSolver? _solver;
    private InverseSolver? _estimator;
    private Posterior? _posterior;
    private NoiseModel? _noise;
    private bool _isShared;

    /// <summary>The settings for other work, which may have the whole limit after <see cref="Release"/>.</summary>
    public SolverOptions Alone => solves.Main with { MemoryLimit = limit };

    public InverseSolver Solver(NoiseModel noise)
    {
        MakeRoom(noise, _solver);
        return _solver ??= CreateSolver(noise, solves.Main);
    }

    public InverseSolver Estimator(NoiseModel noise)
    {
        MakeRoom(noise, _estimator);
        return _estimator ??= CreateSolver(noise, solves.Estimating!);
    }

    public Posterior Posterior(NoiseModel noise, SolveResult result)
    {
        MakeRoom(noise, _posterior);
        if (_posterior is null)
        {
            SolverOptions sampling = solves.Sampling! with { MemoryLimit = LimitFor(solves.PosteriorBytes(plan.Model)) };
            _posterior = new(plan.Model, prior, noise, result, sampling);
        }

        _posterior.Follow(result);
        return _posterior;
    }

    /// <summary>Builds all that a frame can need, so that later frames allocate nothing.</summary>
    public void Reserve(NoiseModel noise)
    {
        if (solves.Count > 1)
        {
            Release();
        }

        _isShared = true;
        Solver(noise);
        if (solves.Estimating is not null)
        {
            Estimator(noise);
        }

        if (solves.Sampling is not null)
        {
            Posterior(noise, default);
        }
    }

    public void Release()
    {
        _solver?.Dispose();
        _estimator?.Dispose();
        _posterior?.Dispose();
        _solver = null;
        _estimator = null;
        _posterior = null;
    }

    public void Dispose() => Release();

    private void MakeRoom(NoiseModel noise, object? wanted)
    {
        if (noise != _noise || (wanted is null && !_isShared))
        {
            Release();
        }

        _noise = noise;
    }

    private InverseSolver CreateSolver(NoiseModel noise, SolverOptions settings) => plan.Names.Blame(Setting.Method, () =>
    {
        SolverOptions limited = settings with { MemoryLimit = LimitFor(Solves.LeastBytes(plan.Model, settings)) };
        return new InverseSolver(plan.Model, prior, noise, limited, plan.Options.WarmStart);
    });

    private long LimitFor(long leastBytes) =>
        _isShared ? leastBytes + (limit - solves.LeastBytes(plan.Model, isRepeated: true)) / solves.Count : limit;
}
