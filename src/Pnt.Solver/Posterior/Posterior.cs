namespace Pnt.Solver;

/// <summary>
/// The uncertainty of a solution: the Gaussian posterior for the λ and the noise that a solve ended with. The constructor takes
/// all the memory, and the same seed gives the same numbers.
/// </summary>
/// <remarks>It serves one thread at a time, and uses the model and the prior without disposing them.</remarks>
public sealed class Posterior : IDisposable
{
    /// <summary>The number of samples that <see cref="StandardDeviation"/> takes by default.</summary>
    internal const int DefaultSampleCount = 50;

    // A sample's error as a share of its own size. The variance is off by about the square.
    private const double SampleTolerance = 0.02;

    private const int OwnVectors = 3;

    private readonly int _size;
    private readonly int _maxSteps;
    private readonly int _exactSteps;
    private readonly int _seed;
    private readonly Covariance _prior;
    private readonly WhitenedModel _model;
    private readonly Bidiagonalization _process;
    private readonly ProjectedTikhonov _projected;
    private readonly LowRankVariance _lowRank;
    private readonly PriorRoot _root;
    private readonly AlignedBuffer<double> _draw;
    private readonly AlignedBuffer<double> _fit;
    private readonly AlignedBuffer<double> _sum;
    private readonly AlignedBuffer<double> _seen;
    private readonly double[] _y;
    private readonly UseGuard _guard;
    private readonly Shortcuts? _shortcuts;
    private readonly WrappedRoot? _wrappedRoot;
    private readonly StationaryVariance? _stationary;
    private double _noiseScale;
    private double _ratio;
    private bool _isUnexplained;
    private double? _shrinkage;
    private bool? _canSearch;

    /// <summary>Prepares the posterior of a finished solve.</summary>
    /// <param name="model">The solve's forward model.</param>
    /// <param name="prior">The solve's prior covariance.</param>
    /// <param name="noise">The solve's noise.</param>
    /// <param name="result">What the solve returned.</param>
    /// <param name="options">The solve's settings. The seed, the PSF error, the limits and the team are used.</param>
    /// <exception cref="InsufficientMemoryException">The work does not fit <see cref="SolverOptions.MemoryLimit"/>.</exception>
    public Posterior(LinearOperator model, Covariance prior, NoiseModel noise, SolveResult result, SolverOptions? options = null)
    {
        Agreement.Require(model, prior, noise);
        (options ??= new()).Validate();
        _guard = new(this);
        _size = model.Columns;
        _maxSteps = options.MaxIterations;
        _seed = options.Seed;
        _prior = prior;
        Follow(result);

        long spare = Workspace.Spare(LeastBytes(model.Rows, _size, options), options);
        (_model, prior) = WhitenedModel.WithPsfError(model, prior, noise, options);
        long room = options.MemoryLimit is null ? long.MaxValue : spare;
        long before = room;
        (_shortcuts, _stationary, _wrappedRoot) = CreateShortcuts(model, prior, options, ref room);

        // The solves and the root each get what a solver must have, and half of what is left.
        spare = (spare - (options.MemoryLimit is null ? 0 : before - room)) / 2;
        int unknowns = _model.Columns;
        SolverOptions plain = new() { MaxIterations = _maxSteps };
        SolverOptions Allowing(int rows) => plain with { MemoryLimit = Workspace.LeastBytes(rows, unknowns, plain) + spare };
        int capacity = Workspace.Plan(_model.Model, Allowing(model.Rows)).BasisCapacity;
        int rootCapacity = Workspace.Plan(unknowns, unknowns, isOnePass: false, Allowing(unknowns)).BasisCapacity;

        _process = new(_model, prior, _maxSteps, capacity, Reorthogonalization.Automatic);
        _projected = new(_process.Matrix, _maxSteps);
        _lowRank = new(_model, prior, _process, _projected);
        _exactSteps = capacity - 1;
        _root = new(prior, _maxSteps, rootCapacity, _model.Team);
        _draw = new(unknowns);
        _fit = new(unknowns);
        _sum = new(unknowns);
        _seen = new(model.Rows);
        _y = new double[_maxSteps];
    }

    /// <summary>Draws a sample less the mean. Add the solution to get a sample of the posterior. It costs about one solve.</summary>
    /// <param name="index">Which sample, from 0. It depends only on this and the seed.</param>
    /// <param name="deviation">Receives one value for each unknown.</param>
    /// <param name="cancellationToken">Stops the work, and leaves the output as it was.</param>
    /// <returns>
    /// Converged, unless the steps ran out or the work was cancelled. If nothing bounds the solution it is Stalled, and the sample is NaN.
    /// </returns>
    public SolveStatus SampleDeviation(int index, Span<double> deviation, CancellationToken cancellationToken = default)
    {
        using UseGuard.Scope scope = _guard.Enter();
        ArgumentOutOfRangeException.ThrowIfNegative(index);
        Require.Length(deviation, _size);
        SolveStatus status = Draw(index, cancellationToken);
        if (status != SolveStatus.Cancelled)
        {
            _draw.Slice(0, _size).CopyTo(deviation);
        }

        return status;
    }

    /// <summary>
    /// The standard deviation of each unknown: exact if the problem has low rank or is small, from the spectra but for the edges and any
    /// holes if it is a large blur, and else from samples. It is infinite if the model explains none of the data and no λ was given,
    /// for then nothing bounds the solution.
    /// </summary>
    /// <param name="standardDeviation">Receives one value for each unknown.</param>
    /// <param name="sampleCount">How many samples to take if they are needed. The default is 50.</param>
    /// <param name="observer">Sees each whole sample that is taken, as <see cref="SampleDeviation"/> gives them from index 0.</param>
    /// <param name="cancellationToken">
    /// Stops the work. The output then comes from the samples so far, and is zero if there are none.
    /// </param>
    public PosteriorResult StandardDeviation(
        Span<double> standardDeviation,
        int sampleCount = DefaultSampleCount,
        Action<ReadOnlySpan<double>>? observer = null,
        CancellationToken cancellationToken = default)
    {
        using UseGuard.Scope scope = _guard.Enter();
        ArgumentOutOfRangeException.ThrowIfLessThan(sampleCount, 1);
        Require.Length(standardDeviation, _size);
        if (IsUnbounded())
        {
            standardDeviation.Fill(double.PositiveInfinity);
            return new() { Status = SolveStatus.Stalled };
        }

        Span<double> sum = _sum.Cleared().Slice(0, _size);
        PosteriorResult result = default;
        double factor = _noiseScale * _noiseScale;
        if (_ratio == 0 || TryExactVariance(sum, cancellationToken))
        {
            factor = _ratio * _noiseScale * _noiseScale;
        }
        else if (_stationary is not null && CanSearch() && _shortcuts!.Spectral!.IsStationary)
        {
            result = _stationary.Find(_ratio, sampleCount, _seed, sum, cancellationToken);
        }
        else
        {
            result = SumSquares(sum, sampleCount, observer, cancellationToken);
            factor = 1.0 / Math.Max(result.SampleCount, 1);
        }

        for (int i = 0; i < _size; i++)
        {
            standardDeviation[i] = Math.Sqrt(factor * Math.Max(sum[i], 0));
        }

        return result;
    }

    /// <summary>Frees the workspace. Later calls throw <see cref="ObjectDisposedException"/>.</summary>
    public void Dispose()
    {
        if (_guard.TryClose())
        {
            IDisposable?[] parts = [_stationary, _wrappedRoot, _shortcuts, _root, _process, _model, _draw, _fit, _sum, _seen];
            foreach (IDisposable? part in parts)
            {
                part?.Dispose();
            }
        }
    }

    /// <summary>A memory limit that is just enough for any model of a given shape.</summary>
    internal static long LeastBytes(int rows, int columns, SolverOptions options)
    {
        SolverOptions plain = new() { MaxIterations = options.MaxIterations };
        int unknowns = Guard.Size(options.PsfError > 0 ? 2L * columns : columns, nameof(columns));
        return sizeof(double) * ((long)OwnVectors * unknowns + rows) +
            Workspace.LeastBytes(rows, unknowns, plain) + Workspace.LeastBytes(unknowns, unknowns, plain);
    }

    /// <summary>Turns to another solve with the same model, prior and noise.</summary>
    internal void Follow(SolveResult result)
    {
        _noiseScale = result.NoiseScale;
        _ratio = result.Lambda > 0 && _noiseScale > 0 ? result.Lambda / _noiseScale / _noiseScale : 0;
        _isUnexplained = result.IsUnexplained;
        _shrinkage = null;
        _canSearch = null;
    }

    /// <summary>Each is built if the problem has it and it fits in the room that is left.</summary>
    private (Shortcuts?, StationaryVariance?, WrappedRoot?) CreateShortcuts(
        LinearOperator model, Covariance widenedPrior, SolverOptions options, ref long room)
    {
        SolverOptions fixedLambda = options with { Method = SolverMethod.PntAdaptive, Rule = null, EstimatesNoise = false };
        var (shortcuts, bytes) = Shortcuts.Create(model, _prior, (_model, widenedPrior), fixedLambda, room);
        room -= bytes;
        StationaryVariance? stationary = null;
        if (shortcuts?.Spectral is { } spectral && StationaryVariance.Suits(spectral.Spectrum) &&
            StationaryVariance.MostBytes(spectral.Spectrum.Space.Period) is var needed && needed <= room)
        {
            stationary = new(spectral);
            room -= needed;
        }

        WrappedRoot? root = null;
        if (_prior.Form is { Period: { } period } form && WrappedRoot.MostBytes(period, _model.Team) <= room)
        {
            root = new(form, _model.Team);
            room -= WrappedRoot.MostBytes(period, _model.Team);
        }

        return (shortcuts, stationary, root);
    }

    private bool CanSearch() => _canSearch ??= _shortcuts?.Search.Preconditioner.TryBegin() ?? false;

    /// <summary>With λ = 0 the data say that the prior mean is exact, but only if the model could have shown otherwise.</summary>
    private bool IsUnbounded()
    {
        if (_ratio > 0)
        {
            return false;
        }

        new SeededRandom(_seed, RandomStream.Remainder).FillNormal(_draw.Span);
        _model.Apply(_draw.Span, _seen.Span);
        return _isUnexplained || _model.NormSquared(_seen.Span) == 0;
    }

    private bool TryExactVariance(Span<double> variance, CancellationToken cancellationToken)
    {
        // A large blur's spectrum tells its rank without a step.
        double influence = _shortcuts?.Spectral is { } spectral && Periodogram.Suits(spectral.Spectrum.Space.Blur) && CanSearch()
            ? _model.Noise.ObservedCount * spectral.Spectrum.Influence(_ratio * spectral.Precision)
            : 0;
        bool isExact = _lowRank.TryExhaust(_ratio, influence, _exactSteps, _seed, cancellationToken) &&
            _prior.TryCopyDiagonal(variance, _draw.Slice(0, _size), _fit.Slice(0, _size));
        if (isExact)
        {
            _lowRank.Reduce(_ratio, variance, _draw.Span, _fit.Span, _root.Input);
        }

        return isExact;
    }

    private PosteriorResult SumSquares(
        Span<double> sum,
        int count,
        Action<ReadOnlySpan<double>>? observer,
        CancellationToken cancellationToken)
    {
        SolveStatus worst = SolveStatus.Converged;
        for (int index = 0; index < count; index++)
        {
            SolveStatus status = Draw(index, cancellationToken);
            if (status == SolveStatus.Cancelled)
            {
                return new() { Status = status, SampleCount = index };
            }

            worst = status == SolveStatus.Converged ? worst : status;
            ReadOnlySpan<double> deviation = _draw.Slice(0, _size);
            for (int i = 0; i < _size; i++)
            {
                sum[i] += deviation[i] * deviation[i];
            }

            observer?.Invoke(deviation);
        }

        return new() { Status = worst, SampleCount = count };
    }

    private SolveStatus Draw(int index, CancellationToken cancellationToken)
    {
        // The prior's draw must be right to a share of what the data leave of it, and a trial shows how little that is.
        const double TrialShrinkage = 0.1;
        if (_ratio == 0)
        {
            bool isUnbounded = IsUnbounded();
            _draw.Span.Fill(isUnbounded ? double.NaN : 0);
            return isUnbounded ? SolveStatus.Stalled : SolveStatus.Converged;
        }

        if (_shrinkage is null && _wrappedRoot is null)
        {
            var (status, shrinkage) = Perturb(0, TrialShrinkage, cancellationToken);
            if (status == SolveStatus.Cancelled)
            {
                return status;
            }

            _shrinkage = shrinkage;
        }

        return Perturb(index, _shrinkage ?? 1, cancellationToken).Status;
    }

    /// <summary>
    /// A truth drawn from the prior, less the solution from its own noisy data, is a draw from the posterior about its mean.
    /// </summary>
    private (SolveStatus Status, double Shrinkage) Perturb(int index, double shrinkage, CancellationToken cancellationToken)
    {
        var random = new SeededRandom(_seed, RandomStream.Samples + index);
        SolveStatus status = SolveStatus.Converged;
        if (_wrappedRoot is null)
        {
            random.FillNormal(_root.Input);
            status = _root.Multiply(_draw.Span, SampleTolerance * shrinkage, cancellationToken);
        }
        else
        {
            _wrappedRoot.Draw(_draw.Span, ref random);
        }

        random.FillNormal(_process.RightHandSide);
        if (status == SolveStatus.Cancelled)
        {
            return (status, 0);
        }

        double before = VectorPasses.Dot(_model.Team, _draw.Span, _draw.Span), root = Math.Sqrt(_ratio);
        _model.Apply(_draw.Span, _seen.Span);
        VectorPasses.Combine(_model.Team, root, _seen.Span, 1, _process.RightHandSide, _process.RightHandSide);
        SolveStatus solved = TrySearch(cancellationToken) ? SolveStatus.Converged : SolvePlainly(cancellationToken);
        if (solved == SolveStatus.Cancelled)
        {
            return (solved, 0);
        }

        status = solved == SolveStatus.Converged ? status : solved;
        VectorPasses.Combine(_model.Team, _noiseScale * root, _draw.Span, -_noiseScale, _fit.Span, _draw.Span);
        double after = VectorPasses.Dot(_model.Team, _draw.Span, _draw.Span);
        return (status, before > 0 ? Math.Sqrt(after / before) / (_noiseScale * root) : 1);
    }

    /// <summary>Leaves the solution for the right-hand side in the fit, unless the search does not pay or does not arrive.</summary>
    private bool TrySearch(CancellationToken cancellationToken)
    {
        if (!CanSearch() || !_shortcuts!.Search.Pays(_ratio, SampleTolerance))
        {
            return false;
        }

        // Noise was drawn for the data that are left out too. No step can reach it there, and it changes no solution.
        Span<double> b = _process.RightHandSide;
        ReadOnlySpan<double> weights = _model.Noise.Weights;
        for (int i = 0; i < weights.Length; i++)
        {
            b[i] = weights[i] == 0 ? 0 : b[i];
        }

        PreconditionedSearch search = _shortcuts.Search;
        search.Start(b, _ratio);
        while (!search.IsStuck && !cancellationToken.IsCancellationRequested)
        {
            if (search.Step(b, SampleTolerance).ErrorBound <= SampleTolerance)
            {
                search.CopySolution(_fit.Span);
                return true;
            }
        }

        return false;
    }

    private SolveStatus SolvePlainly(CancellationToken cancellationToken)
    {
        _process.Start();
        Bidiagonal b = _process.Matrix;
        bool IsDone() => b.IsComplete || _projected.Fit(_ratio).ErrorBound <= SampleTolerance;
        while (!IsDone() && b.Steps < _maxSteps)
        {
            if (cancellationToken.IsCancellationRequested)
            {
                return SolveStatus.Cancelled;
            }

            _process.Extend();
        }

        _projected.Solve(_ratio, _y.AsSpan(0, b.Steps));
        _process.Expand(_y.AsSpan(0, b.Steps), _fit.Span);
        return IsDone() ? SolveStatus.Converged : SolveStatus.MaxIterations;
    }
}
