using System.Diagnostics;

namespace Pnt.Solver;

/// <summary>
/// The whole course of a solve. From a model, data and whatever you know, it chooses the noise, the prior and λ, solves, judges the fit,
/// and finds error bars. Call <see cref="Run"/> for one set of data, or make an instance to learn once and solve many.
/// </summary>
/// <remarks>It serves one thread at a time, and uses the model without disposing it.</remarks>
public sealed class Inversion : IDisposable
{
    private readonly Plan _plan;
    private readonly bool _isRepeated;
    private readonly ProgressMeter _progress;
    private readonly UseGuard _guard;

    // Marks this inversion's results, without their keeping its memory alive.
    private object _identity = new();
    private Frame? _frame;
    private IFrameSolver? _solver;
    private SharedInversion? _shared;

    /// <summary>Checks the options. No memory is taken until the first solve.</summary>
    /// <param name="model">The forward model A of one frame.</param>
    /// <param name="options">What you know, and what you want back.</param>
    /// <exception cref="ArgumentException">The options contradict each other or the model.</exception>
    public Inversion(LinearOperator model, InversionOptions? options = null)
        : this(model, options ?? new(), isRepeated: true)
    {
    }

    /// <summary>One that is not repeated holds less memory, and allocates at each solve.</summary>
    internal Inversion(LinearOperator model, InversionOptions options, bool isRepeated)
    {
        ArgumentNullException.ThrowIfNull(model);
        _plan = new(model, options);
        _isRepeated = isRepeated;
        _progress = new(_plan);
        _guard = new(this);
    }

    /// <summary>Solves one set of data. Failing to converge is a result, not an exception: check the status and the warnings.</summary>
    /// <param name="model">The forward model A of one frame.</param>
    /// <param name="data">The data b of one frame, or of a stack along a first axis. NaN values are left out.</param>
    /// <param name="options">What you know, and what you want back.</param>
    /// <param name="observer">Called on this thread at each stage, step and sample.</param>
    /// <param name="cancellationToken">Stops the work, with <see cref="SolveStatus.Cancelled"/> and the current iterate.</param>
    /// <exception cref="ArgumentException">The data or the options do not suit the model.</exception>
    /// <exception cref="InsufficientMemoryException">The work does not fit the memory limit.</exception>
    public static InversionResult Run(
        LinearOperator model,
        ReadOnlySpan<double> data,
        InversionOptions? options = null,
        Action<InversionProgress>? observer = null,
        CancellationToken cancellationToken = default)
    {
        using var inversion = new Inversion(model, options ?? new(), isRepeated: false);
        return inversion.Solve(data, null, observer, cancellationToken);
    }

    /// <summary>
    /// The same for a nonlinear model, by Gauss–Newton steps. The prior and the noise must be Gaussian. Error bars are those of the last
    /// linearization.
    /// </summary>
    /// <param name="model">The forward model G of one frame, with its start.</param>
    /// <param name="data">The data b of one frame, or of a stack along a first axis. NaN values are left out.</param>
    /// <param name="options">What you know, and what you want back.</param>
    /// <param name="observer">Called on this thread at each stage, linearization and sample.</param>
    /// <param name="cancellationToken">Stops the work, with <see cref="SolveStatus.Cancelled"/> and the current iterate.</param>
    /// <exception cref="ArgumentException">The data or the options do not suit the model, or G is not finite at the start.</exception>
    /// <exception cref="InsufficientMemoryException">The work does not fit the memory limit.</exception>
    public static InversionResult RunNonlinear(
        NonlinearModel model,
        ReadOnlySpan<double> data,
        InversionOptions? options = null,
        Action<InversionProgress>? observer = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        using Linearization linearization = new(model);
        return Run(linearization, data, options, observer, cancellationToken);
    }

    /// <summary>A memory limit that is sure to be enough. More lets a long solve keep its basis, and so run faster.</summary>
    /// <param name="dataLength">The number of values that <see cref="Solve"/> will be given.</param>
    /// <returns>Bytes, with the result's arrays, but not counting the model, the data and the arrays in the options.</returns>
    public long RequiredBytes(int dataLength)
    {
        var (data, solution) = _plan.LayoutsFor(dataLength);
        return Storage.EnoughBytes(_plan, data, solution, _isRepeated) +
            (_plan.Options.Parts is { } parts ? PartRun.ExtraBytes(_plan, parts) : 0);
    }

    /// <summary>
    /// Solves for the given data, as <see cref="Run"/> does. The first call learns the prior and takes the memory. Later calls keep that
    /// prior, find each frame's own noise, mean and λ, and allocate nothing if they are given a result to overwrite.
    /// </summary>
    /// <param name="data">The data b of one frame, or of a stack along a first axis. NaN values are left out.</param>
    /// <param name="reused">An earlier result of this inversion for as many data, to be overwritten and returned.</param>
    /// <param name="observer">Called on this thread at each stage, step and sample.</param>
    /// <param name="cancellationToken">Stops the work, with <see cref="SolveStatus.Cancelled"/> and the current iterate.</param>
    /// <exception cref="ArgumentException">The data or the options do not suit the model.</exception>
    /// <exception cref="InsufficientMemoryException">The work does not fit the memory limit.</exception>
    public InversionResult Solve(
        ReadOnlySpan<double> data,
        InversionResult? reused = null,
        Action<InversionProgress>? observer = null,
        CancellationToken cancellationToken = default)
    {
        using UseGuard.Scope scope = _guard.Enter();
        var (dataLayout, layout) = reused is null ? _plan.LayoutsFor(data.Length) : LayoutsOf(reused, data);
        if (SharedInversion.RanksOf(_plan.Model, _plan.Options) is { } ranks)
        {
            return (_shared ??= new(_plan, ranks, CreateInStep)).Solve(data, reused, _identity, observer, cancellationToken);
        }

        OptionChecks.RequireArrays(_plan.Options, dataLayout, layout);
        if (_plan.Options.Parts is { } parts)
        {
            return new PartRun(_plan, parts, observer).Run(data, reused, _identity, cancellationToken);
        }

        int missing = FrameNoise.CountMissing(data, _plan.Options);
        long resultBytes = Storage.ResultBytes(_plan, dataLayout, layout);
        _progress.Begin(observer, layout.Count);
        try
        {
            double learningSeconds = 0;
            bool isFirst = _solver is null;
            if (isFirst)
            {
                learningSeconds = Prepare(data, dataLayout, missing > 0, resultBytes, cancellationToken);
            }

            // A search that was cut short gives this call its prior, and no other.
            bool isProvisional = isFirst && _plan.LearnsPrior && cancellationToken.IsCancellationRequested;
            InversionResult result = reused ?? _plan.CreateResult(dataLayout, layout, _solver!.Choices, _identity);
            result.Begin(_solver!.Choices, missing, learningSeconds);
            SolveFrames(data, missing > 0, result, isProvisional, cancellationToken);
            return result;
        }
        finally
        {
            _progress.End();
        }
    }

    /// <summary>Frees the workspace. Results stay valid, and later solves throw <see cref="ObjectDisposedException"/>.</summary>
    public void Dispose()
    {
        if (_guard.TryClose())
        {
            _solver?.Dispose();
            _frame?.Dispose();
            _shared?.Dispose();
        }
    }

    /// <summary>What a solve of these data would choose for all their frames.</summary>
    internal static Choices Choose(
        LinearOperator model, ReadOnlySpan<double> data, InversionOptions options, CancellationToken cancellationToken)
    {
        using var inversion = new Inversion(model, options, isRepeated: false);
        bool hasMissing = FrameNoise.CountMissing(data, options) > 0;
        inversion._progress.Begin(null, 1);
        inversion.Prepare(data, inversion._plan.DataLayout, hasMissing, resultBytes: 0, cancellationToken);
        return inversion._solver!.Choices;
    }

    /// <summary>One whose results pass for this one's.</summary>
    private Inversion CreateInStep(LinearOperator model, InversionOptions options) =>
        new(model, options, _isRepeated) { _identity = _identity };

    private (FrameLayout Data, FrameLayout Solution) LayoutsOf(InversionResult reused, ReadOnlySpan<double> data)
    {
        if (reused.Owner != _identity || reused.DataLayout.Length != data.Length)
        {
            throw new ArgumentException("The result is from another inversion, or for another number of data.", nameof(reused));
        }

        if (data.Overlaps(reused.Solution) || data.Overlaps(reused.Residual) || data.Overlaps(reused.StandardDeviation) ||
            data.Overlaps(reused.Samples))
        {
            throw new ArgumentException("The data lie in the result that is to be overwritten. Copy them first.", nameof(data));
        }

        return (reused.DataLayout, reused.Layout);
    }

    /// <summary>Takes the memory, and chooses what holds for all frames. Returns the time that learning took.</summary>
    private double Prepare(
        ReadOnlySpan<double> data, FrameLayout layout, bool hasMissing, long resultBytes, CancellationToken cancellationToken)
    {
        SolverOptions solving = _plan.Solving(_plan.NoiseFloor(data)) with { PsfError = _plan.PsfError };
        MemoryBudget budget = Storage.Budget(_plan, data.Length);
        budget.Spend(resultBytes);
        if (_plan.Scan is { } scan)
        {
            long begun = Stopwatch.GetTimestamp();
            _solver = new ScanSolver(_plan, _plan.Options.Learned ?? scan.Choose(_plan, data, layout), _progress, budget);
            return Stopwatch.GetElapsedTime(begun).TotalSeconds;
        }

        if (_plan.Tiling is not null)
        {
            return PrepareTiles(data, layout, solving, budget);
        }

        budget.Spend(Storage.FrameBytes(_plan));
        budget.Require(Math.Max(_plan.SolvesFor(solving).LeastBytes(_plan.Model, _isRepeated), Storage.FactoringBytes(_plan)));
        _frame ??= new(_plan);
        _frame.Begin(data, layout.Count, hasMissing);
        if (_plan.Model.Nonlinear is not null && !_plan.Options.IsLinearized)
        {
            long started = BeginLearning();
            _solver = NonlinearSolver.Create(_plan, _frame, _progress, budget, data, layout.MiddleFrame, solving, cancellationToken);
            return Stopwatch.GetElapsedTime(started).TotalSeconds;
        }

        if (_plan.Options.Learned is { } learned)
        {
            _solver = _plan.Options.HasRecipe
                ? new RecipeSearch(_plan, solving, _progress, budget).CreateRestorer(_frame, learned, _isRepeated)
                : new FrameSolver(_plan, learned, _frame, _progress, budget, _isRepeated);
            return 0;
        }

        if (_plan.Options.HasRecipe)
        {
            long started = BeginLearning();
            _solver = new RecipeSearch(_plan, solving, _progress, budget)
                .CreateRestorer(_frame, data, layout.MiddleFrame, _isRepeated, cancellationToken);
            return Stopwatch.GetElapsedTime(started).TotalSeconds;
        }

        ScanSurvey? survey = ScanSurvey.Of(_plan, data, layout.MiddleFrame);
        Choices choices = new(_plan.Options.Prior!, solving, _plan.IsNoiseEstimated, _plan.IsMeanFitted, _plan.Names)
        {
            UnmodelledFlaws = survey?.Flaws,
        };
        double seconds = 0;
        if (_plan.LearnsPrior)
        {
            long start = BeginLearning();
            SolverOptions learning = _plan.Learning(solving) with { MemoryLimit = budget.Remaining };
            choices = choices.With(survey?.PriorFor(_plan) ?? Learn(_frame, data, layout.MiddleFrame, learning, cancellationToken));
            seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        }

        _solver = new FrameSolver(_plan, choices, _frame, _progress, budget, _isRepeated);
        return seconds;
    }

    private double PrepareTiles(ReadOnlySpan<double> data, FrameLayout layout, SolverOptions solving, MemoryBudget budget)
    {
        var (held, work) = Storage.TileBytes(_plan);
        budget.Require(held + work);
        budget.Spend(held);
        long start = BeginLearning();
        var survey = new TileSurvey(_plan, _plan.Options.Learned?.Recipe.Step ?? _plan.StepOf(data));
        try
        {
            if (_plan.Options.Learned is null && (_plan.LearnsPrior || _plan.Options.HasRecipe))
            {
                survey.Sift(data, layout.MiddleFrame, tile: survey.Measure(data, layout.MiddleFrame));
            }

            RecipeChoice choice = new(_plan, solving);
            Choices choices = _plan.Options.Learned ?? choice.Choose(data, survey.Sieve, choice.LawOf(survey.Sieve), survey.Survey);
            double seconds = _plan.LearnsPrior ? Stopwatch.GetElapsedTime(start).TotalSeconds : 0;
            _solver = new TiledSolver(_plan, choices, survey, _progress, budget);
            return seconds;
        }
        catch
        {
            survey.Dispose();
            throw;
        }
    }

    private long BeginLearning()
    {
        if (_plan.LearnsPrior)
        {
            _progress.Enter(InversionStage.Learning);
        }

        return Stopwatch.GetTimestamp();
    }

    private LearnedPrior Learn(
        Frame frame, ReadOnlySpan<double> data, int index, SolverOptions options, CancellationToken cancellationToken)
    {
        ReadOnlySpan<double> values = frame.Load(data, index);
        CovarianceKernel? family = _plan.Options.Prior?.Family;
        return Tuning.LearnPrior(
            _plan.Model, frame.Noise.Model, values, _plan.Grid, frame.Mean.Values, family, _plan.Spacing, options, cancellationToken);
    }

    private void SolveFrames(
        ReadOnlySpan<double> data, bool hasMissing, InversionResult result, bool isProvisional, CancellationToken cancellationToken)
    {
        try
        {
            _solver!.Solve(data, hasMissing, result, cancellationToken);
            if (_isRepeated && !isProvisional)
            {
                _solver.Reserve();
            }
        }
        finally
        {
            if (isProvisional)
            {
                _solver!.Dispose();
                _solver = null;
            }
        }
    }
}
