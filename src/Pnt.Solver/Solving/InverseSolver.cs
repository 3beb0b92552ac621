namespace Pnt.Solver;

/// <summary>
/// Solves b = A x + ε, with noise ε ~ N(0, M) and prior x ~ N(mean, λN), for both x and λ. The constructor takes all the
/// memory; <see cref="Solve"/> allocates nothing, and can be called again with new data.
/// </summary>
/// <remarks>
/// A solver serves one thread at a time. Solvers on different threads need their own operators and covariances, which the
/// solver uses but does not dispose. A noise model and a team may be shared.
/// </remarks>
public sealed class InverseSolver : IDisposable
{
    /// <summary>The most data, and the most unknowns, for the methods that factor dense matrices.</summary>
    public const int MaxDenseSize = Limits.DenseSize;

    /// <summary>A misfit this far below the data's own squared norm is rounding.</summary>
    internal const double DataRounding = 1e-26;

    // The residual itself is known no better than this, whatever the tolerance.
    private const double ResidualRounding = 1e-9;

    // Where no target is promised, the check is only for gross errors.
    private const double ResidualSlack = 1e-3;

    private readonly WhitenedModel _model;
    private readonly Settings _settings;
    private readonly Method _method;
    private readonly Iteration[] _history;
    private readonly int _columns;
    private readonly AlignedBuffer<double>? _widened;
    private readonly UseGuard _guard;
    private readonly WarmStart? _warmStart;
    private int _historyCount;
    private bool _isObserving;
    private bool _isUnexplained;
    private double? _residualScale;

    /// <summary>Prepares a solver.</summary>
    /// <param name="model">The forward model A.</param>
    /// <param name="prior">The prior covariance N.</param>
    /// <param name="noise">The noise M.</param>
    /// <param name="options">Settings, if the defaults do not suit.</param>
    /// <exception cref="InsufficientMemoryException">The problem does not fit <see cref="SolverOptions.MemoryLimit"/>.</exception>
    /// <exception cref="ArgumentException">The sizes disagree, or the problem does not suit a dense method.</exception>
    public InverseSolver(LinearOperator model, Covariance prior, NoiseModel noise, SolverOptions? options = null)
        : this(model, prior, noise, options ?? new(), warmStart: null)
    {
    }

    /// <summary>Its solves begin from any warm start, and leave their Krylov space in it.</summary>
    internal InverseSolver(LinearOperator model, Covariance prior, NoiseModel noise, SolverOptions options, WarmStart? warmStart)
    {
        Agreement.Require(model, prior, noise);
        _guard = new(this);
        _warmStart = warmStart;
        _settings = new(options);
        long room = Workspace.RoomForShortcuts(model, options);
        _columns = model.Columns;
        var whitened = WhitenedModel.WithPsfError(model, prior, noise, options);
        _model = whitened.Model;
        _widened = _model.Columns > _columns ? new(_model.Columns) : null;
        var (shortcuts, shortcutBytes) = Shortcuts.Create(model, prior, whitened, options, room, warmStart);
        int capacity = Workspace.Plan(model, options, shortcutBytes).BasisCapacity;
        _method = MethodCatalog.Create(_model, whitened.Prior, options, _settings, capacity, shortcuts);
        _history = new Iteration[_settings.MaxSteps];
    }

    /// <summary>The iterates of the latest solve. The next solve overwrites them.</summary>
    public ReadOnlySpan<Iteration> History => _history.AsSpan(0, _historyCount);

    internal Method Method => _method;

    /// <summary>The memory that a solver would take. The system supplies the basis's part only as the steps reach it.</summary>
    /// <param name="model">The forward model.</param>
    /// <param name="options">The settings it would have.</param>
    /// <returns>Bytes, not counting the model, the prior and the noise. For a blur they include its preconditioner, if that fits.</returns>
    /// <exception cref="InsufficientMemoryException">The problem does not fit <see cref="SolverOptions.MemoryLimit"/>.</exception>
    public static long WorkspaceBytes(LinearOperator model, SolverOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        options ??= new();
        long shortcutBytes = Shortcuts.BytesFor(model, PriorForm.Identity, options);
        return Workspace.Plan(model, options, shortcutBytes <= Workspace.RoomForShortcuts(model, options) ? shortcutBytes : 0).Bytes;
    }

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
    /// <param name="observer">Called on this thread after each step. It may call <see cref="CopyIterateLessMean"/>.</param>
    /// <param name="cancellationToken">Stops the solve after the current step, with <see cref="SolveStatus.Cancelled"/>.</param>
    /// <exception cref="ArithmeticException">A product gave NaN or overflowed, or the prior is not positive semidefinite.</exception>
    public SolveResult Solve(
        ReadOnlySpan<double> data,
        Span<double> solution,
        ReadOnlySpan<double> priorMean = default,
        Action<Iteration>? observer = null,
        CancellationToken cancellationToken = default)
    {
        using UseGuard.Scope scope = _guard.Enter();
        Require.Length(data, _model.Rows);
        Require.Length(solution, _columns);
        Require.Length(priorMean, priorMean.IsEmpty ? 0 : _columns);
        Guard.AllFinite(priorMean);
        if (solution.Overlaps(data) || solution.Overlaps(priorMean))
        {
            throw new ArgumentException("The solution overlaps the data or the prior mean. Give it its own memory.", nameof(solution));
        }

        try
        {
            SolveResult result = Run(data, _widened is null ? solution : _widened.Span, priorMean, observer, cancellationToken);
            _widened?.Slice(0, _columns).CopyTo(solution);
            return result;
        }
        finally
        {
            _isObserving = false;
            _method.Cancellation = default;
        }
    }

    /// <summary>From inside an observer, writes the current iterate less the prior mean. It costs about as much as a step.</summary>
    /// <param name="iterate">Receives x − mean.</param>
    public void CopyIterateLessMean(Span<double> iterate)
    {
        if (!_isObserving)
        {
            throw new InvalidOperationException("The iterate can be copied only from inside an observer.");
        }

        Require.Length(iterate, _columns);
        _method.CopySolution(_widened is null ? iterate : _widened.Span);
        _widened?.Slice(0, _columns).CopyTo(iterate);
    }

    /// <summary>After a solve, writes its residual in standard deviations of the noise. Data that are left out get 0.</summary>
    /// <param name="residual">Receives W (b − A x), less what a PSF error explains.</param>
    public void CopyResidual(Span<double> residual)
    {
        using UseGuard.Scope scope = _guard.Enter();
        Require.Length(residual, _model.Rows);
        double scale = _residualScale ?? throw new InvalidOperationException("There is no residual until a solve has returned.");
        VectorPasses.Scale(_model.Team, scale, _model.LatestResidual, residual);
    }

    /// <summary>Frees the workspace. Later solves throw <see cref="ObjectDisposedException"/>.</summary>
    public void Dispose()
    {
        if (_guard.TryClose())
        {
            _method.Dispose();
            _model.Dispose();
            _widened?.Dispose();
        }
    }

    /// <summary>A memory limit that is just enough for any model of a given shape.</summary>
    internal static long LeastWorkspaceBytes(int rows, int columns, SolverOptions? options = null) =>
        Workspace.LeastBytes(Guard.Size(rows), Guard.Size(columns), options ?? new());

    /// <summary>Changes a λ that is fixed, and the tolerance.</summary>
    internal void Fix(double lambda, double tolerance)
    {
        _settings.Lambda = lambda;
        _settings.Tolerance = tolerance;
    }

    /// <summary>Takes only the steps that the evidence needs, for a zero mean. Returns null if they did not settle it.</summary>
    internal EvidenceSearch? SearchEvidence(ReadOnlySpan<double> data, CancellationToken cancellationToken)
    {
        _method.Cancellation = cancellationToken;
        if (Begin(data, default, default) is null && _method.Evidence is { } search)
        {
            for (int k = 1; k <= _settings.MaxSteps && !search.IsDone && !cancellationToken.IsCancellationRequested; k++)
            {
                _method.Advance(k);
            }

            return search.IsDone && !cancellationToken.IsCancellationRequested ? search : null;
        }

        return null;
    }

    /// <summary>Starts the method, and returns a status if the prior mean is already the answer. The work vector is for the mean.</summary>
    private SolveStatus? Begin(ReadOnlySpan<double> data, ReadOnlySpan<double> mean, Span<double> work)
    {
        _historyCount = 0;
        _residualScale = null;
        _isUnexplained = false;
        _settings.ObservedCount = _model.Noise.ObservedCount;
        double rounding = _method.AimsAtDiscrepancy ? 0 : DataRounding * _model.Misfit(data, default);
        if (!mean.IsEmpty)
        {
            mean.CopyTo(work);
            work[mean.Length..].Clear();
        }

        double misfit = _model.Residual(data, mean.IsEmpty ? default : work, _method.RightHandSide);
        if (!double.IsFinite(misfit))
        {
            Guard.AllFinite(_method.RightHandSide, nameof(data));
            throw new ArithmeticException("The data divided by the noise overflow. Check their units.");
        }

        if (_method.AimsAtDiscrepancy && misfit <= _settings.Target)
        {
            return SolveStatus.NoiseTooLarge;
        }

        if (misfit <= rounding)
        {
            return SolveStatus.Converged;
        }

        SolveStatus? status = _method.Start(mean);
        _isUnexplained = status is not null;
        return status;
    }

    private SolveResult Run(
        ReadOnlySpan<double> data,
        Span<double> solution,
        ReadOnlySpan<double> mean,
        Action<Iteration>? observer,
        CancellationToken cancellationToken)
    {
        int steps = 0;
        _method.Cancellation = cancellationToken;
        SolveStatus status = Begin(data, mean, solution) ?? Iterate(observer, ref steps, cancellationToken);
        if (_historyCount > 0)
        {
            _method.CopySolution(solution);
            if (_method.Process is { } process)
            {
                _warmStart?.Keep(process);
            }
        }
        else
        {
            solution.Clear();
        }

        if (!mean.IsEmpty)
        {
            VectorPasses.Combine(_model.Team, 1, mean, 1, solution[.._columns], solution[.._columns]);
        }

        double misfit = _model.Misfit(data, solution);
        double scale = !_settings.EstimatesNoise ? 1
            : _historyCount > 0 ? _method.NoiseScale
            : Math.Max(Math.Sqrt(misfit / _settings.ObservedCount), _settings.LeastNoiseScale);
        _residualScale = scale > 0 ? 1 / scale : 0;
        double weight = _residualScale.Value * _residualScale.Value;
        Iteration last =
            _historyCount > 0
                ? History[^1]
                : new(0, _settings.Lambda ?? 0, 0, weight * misfit, status == SolveStatus.Converged ? 0 : 1);
        return new()
        {
            Status = status == SolveStatus.Converged && !IsConfirmed(last.ResidualSquared, weight * misfit) ? SolveStatus.Stalled : status,
            Lambda = last.Lambda,
            NoiseScale = scale,
            IsNoiseAtLimit = _settings.EstimatesNoise &&
                (scale <= (1 + ResidualSlack) * _settings.LeastNoiseScale || (steps > 0 && _method.IsEvidenceLimited)),
            Tau = _settings.Tau,
            Iterations = steps,
            ResidualSquared = weight * misfit,
            LeastResidualSquared = weight * (steps > 0 ? Math.Min(_method.LeastMisfit, misfit) : misfit),
            ErrorBound = last.ErrorBound,
            IsUnexplained = _isUnexplained,
        };
    }

    /// <summary>Checks the recurrences' misfit against the real model's, which also exposes a transpose that is not exact.</summary>
    private bool IsConfirmed(double expected, double found) => Math.Abs(found - expected) <= (_method.AimsAtDiscrepancy
        ? Math.Max(_settings.Tolerance, ResidualRounding) * expected
        : Math.Max(_settings.Tolerance, ResidualSlack) * Math.Max(expected, _settings.ObservedCount));

    private SolveStatus Iterate(Action<Iteration>? observer, ref int steps, CancellationToken cancellationToken)
    {
        while (!cancellationToken.IsCancellationRequested)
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
