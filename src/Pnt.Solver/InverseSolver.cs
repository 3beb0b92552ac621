namespace Pnt.Solver;

/// <summary>
/// Solves b = A x + ε, with noise ε ~ N(0, M) and prior x ~ N(mean, λN), for both x and λ. The constructor takes all the
/// memory; <see cref="Solve"/> allocates nothing, and can be called again with new data.
/// </summary>
/// <remarks>
/// A solver serves one thread at a time. Solvers on different threads need their own operators and covariances, which the
/// solver uses but does not dispose.
/// </remarks>
public sealed class InverseSolver : IDisposable
{
    /// <summary>The most data, and the most unknowns, for the methods that factor dense matrices.</summary>
    public const int MaxDenseSize = 10_000;

    // The residual itself is known no better than this, whatever the tolerance.
    private const double ResidualRounding = 1e-9;

    // Where no target is promised, the check is only for gross errors.
    private const double ResidualSlack = 1e-3;

    private readonly WhitenedModel _model;
    private readonly Settings _settings;
    private readonly Method _method;
    private readonly Iteration[] _history;
    private int _historyCount;
    private int _isSolving;
    private bool _isObserving;
    private bool _isDisposed;

    /// <summary>Prepares a solver.</summary>
    /// <param name="model">The forward model A.</param>
    /// <param name="prior">The prior covariance N.</param>
    /// <param name="noise">The noise M.</param>
    /// <param name="options">Settings, if the defaults do not suit.</param>
    /// <exception cref="InsufficientMemoryException">The problem does not fit <see cref="SolverOptions.MemoryLimit"/>.</exception>
    /// <exception cref="ArgumentException">The sizes disagree, or the problem does not suit a dense method.</exception>
    public InverseSolver(LinearOperator model, Covariance prior, NoiseModel noise, SolverOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(prior);
        ArgumentNullException.ThrowIfNull(noise);
        if (prior.Size != model.Columns || noise.Size != model.Rows)
        {
            throw new ArgumentException(
                $"The model maps {model.Columns} unknowns to {model.Rows} data, but the prior has size {prior.Size} and the noise " +
                $"{noise.Size}.");
        }

        options ??= new();
        _settings = new(options, noise.ObservedCount);
        Workspace workspace = Workspace.Plan(model.Rows, model.Columns, model.Kernel is DenseRows, options);
        _model = new(model, noise, options.Team ?? WorkerTeam.Shared);
        _method = MethodCatalog.Create(_model, prior, options, _settings, workspace.BasisCapacity);
        _history = new Iteration[_settings.MaxSteps];
    }

    /// <summary>The iterates of the latest solve. The next solve overwrites them.</summary>
    public ReadOnlySpan<Iteration> History => _history.AsSpan(0, _historyCount);

    internal Method Method => _method;

    /// <summary>The memory that a solver would take. The system supplies the basis's part only as the steps reach it.</summary>
    /// <param name="model">The forward model.</param>
    /// <param name="options">The settings it would have.</param>
    /// <returns>Bytes, not counting the model, the prior and the noise.</returns>
    /// <exception cref="InsufficientMemoryException">The problem does not fit <see cref="SolverOptions.MemoryLimit"/>.</exception>
    public static long WorkspaceBytes(LinearOperator model, SolverOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        return Workspace.Plan(model.Rows, model.Columns, model.Kernel is DenseRows, options ?? new()).Bytes;
    }

    /// <summary>A <see cref="SolverOptions.MemoryLimit"/> that is just enough for any model of a given shape.</summary>
    /// <param name="rows">The number of data.</param>
    /// <param name="columns">The number of unknowns.</param>
    /// <param name="options">The settings it would have.</param>
    public static long LeastWorkspaceBytes(int rows, int columns, SolverOptions? options = null) =>
        Workspace.LeastBytes(Guard.Size(rows), Guard.Size(columns), options ?? new());

    /// <summary>Solves one problem, allocating what it needs.</summary>
    /// <param name="model">The forward model A.</param>
    /// <param name="prior">The prior covariance N.</param>
    /// <param name="noise">The noise M.</param>
    /// <param name="data">The data b.</param>
    /// <param name="options">Settings, if the defaults do not suit.</param>
    public static (double[] Solution, SolveResult Result) SolveOnce(
        LinearOperator model, Covariance prior, NoiseModel noise, ReadOnlySpan<double> data, SolverOptions? options = null)
    {
        using var solver = new InverseSolver(model, prior, noise, options);
        double[] solution = new double[model.Columns];
        return (solution, solver.Solve(data, solution));
    }

    /// <summary>Solves for the given data. Failing to converge is a result, not an exception: check the status.</summary>
    /// <param name="data">The data b: finite, except where the noise model leaves them out.</param>
    /// <param name="solution">Receives x. It must not overlap the data or the prior mean.</param>
    /// <param name="priorMean">The prior's mean, one value for each unknown. The default is zero.</param>
    /// <param name="observer">Called on this thread after each step. It may call <see cref="CopyIterate"/>.</param>
    /// <param name="cancellation">Stops the solve after the current step, with <see cref="SolveStatus.Cancelled"/>.</param>
    /// <exception cref="ArithmeticException">A product gave NaN or overflowed, or the prior is not positive semidefinite.</exception>
    public SolveResult Solve(
        ReadOnlySpan<double> data,
        Span<double> solution,
        ReadOnlySpan<double> priorMean = default,
        Action<Iteration>? observer = null,
        CancellationToken cancellation = default)
    {
        ObjectDisposedException.ThrowIf(_isDisposed, this);
        Require.Length(data, _model.Rows);
        Require.Length(solution, _model.Columns);
        Require.Length(priorMean, priorMean.IsEmpty ? 0 : _model.Columns);
        Guard.AllFinite(priorMean);
        if (solution.Overlaps(data) || solution.Overlaps(priorMean))
        {
            throw new ArgumentException("The solution overlaps the data or the prior mean. Give it its own memory.", nameof(solution));
        }

        Enter();
        try
        {
            return Run(data, solution, priorMean, observer, cancellation);
        }
        finally
        {
            _isObserving = false;
            Volatile.Write(ref _isSolving, 0);
        }
    }

    /// <summary>From inside an observer, writes the current iterate less the prior mean. It costs about as much as a step.</summary>
    /// <param name="iterate">Receives x − mean.</param>
    public void CopyIterate(Span<double> iterate)
    {
        if (!_isObserving)
        {
            throw new InvalidOperationException("The iterate can be copied only from inside an observer.");
        }

        Require.Length(iterate, _model.Columns);
        _method.CopySolution(iterate);
    }

    /// <summary>Frees the workspace. Later solves throw <see cref="ObjectDisposedException"/>.</summary>
    public void Dispose()
    {
        if (!_isDisposed)
        {
            Enter();
            _isDisposed = true;
            _method.Dispose();
            _model.Dispose();
        }
    }

    private void Enter()
    {
        if (Interlocked.Exchange(ref _isSolving, 1) != 0)
        {
            throw new InvalidOperationException("The solver is in the middle of a solve. Use one solver for each thread.");
        }
    }

    private SolveResult Run(
        ReadOnlySpan<double> data,
        Span<double> solution,
        ReadOnlySpan<double> mean,
        Action<Iteration>? observer,
        CancellationToken cancellation)
    {
        _historyCount = 0;
        double initialMisfit = _model.Residual(data, mean, _method.RightHandSide);
        if (!double.IsFinite(initialMisfit))
        {
            Guard.AllFinite(_method.RightHandSide, nameof(data));
            throw new ArithmeticException("The data divided by the noise overflow. Check their units.");
        }

        int steps = 0;
        SolveStatus status = initialMisfit <= (_method.AimsAtDiscrepancy ? _settings.Target : 0)
            ? SolveStatus.NoiseTooLarge
            : _method.Start(mean) ?? Iterate(observer, ref steps, cancellation);
        Iteration last = _historyCount > 0 ? History[^1] : new(0, 0, 0, initialMisfit, 1);
        if (_historyCount > 0)
        {
            _method.CopySolution(solution);
        }
        else
        {
            solution.Clear();
        }

        if (!mean.IsEmpty)
        {
            VectorPasses.Combine(_model.Team, 1, mean, 1, solution, solution);
        }

        // The recurrences are checked against the real model, which also exposes a transpose that is not exact.
        double misfit = _model.Misfit(data, solution);
        double allowed = Math.Max(_settings.Tolerance, _method.AimsAtDiscrepancy ? ResidualRounding : ResidualSlack) * last.ResidualSquared;
        bool isConfirmed = Math.Abs(misfit - last.ResidualSquared) <= allowed;
        return new()
        {
            Status = status == SolveStatus.Converged && !isConfirmed ? SolveStatus.Stalled : status,
            Lambda = last.Lambda,
            Tau = _settings.Tau,
            Iterations = steps,
            ResidualSquared = misfit,
            LeastResidualSquared = steps > 0 ? Math.Min(_method.LeastMisfit, misfit) : misfit,
            ErrorBound = last.ErrorBound,
        };
    }

    private SolveStatus Iterate(Action<Iteration>? observer, ref int steps, CancellationToken cancellation)
    {
        while (!cancellation.IsCancellationRequested)
        {
            var (status, iterate) = _method.Advance(++steps);
            if (iterate is { } record)
            {
                _history[_historyCount++] = record;
                _isObserving = true;
                observer?.Invoke(record);
                _isObserving = false;
            }

            if (status is not null || steps == _settings.MaxSteps)
            {
                return status ?? SolveStatus.MaxIterations;
            }
        }

        return SolveStatus.Cancelled;
    }
}
