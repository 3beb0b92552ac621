using System.Diagnostics;

namespace Pnt.Solver;

/// <summary>
/// The course of a frame under a <see cref="Recipe"/>: start from the Gaussian answer, refine, judge the fit, and add error bars.
/// </summary>
internal sealed class Restorer : IFrameSolver
{
    private readonly Plan _plan;
    private readonly Frame _frame;
    private readonly ProgressMeter _progress;
    private readonly FrameWriter _writer;
    private readonly GaussianStage _stage;
    private readonly FrameStart _start;
    private readonly Refiner? _refiner;
    private readonly DetailMap? _detail;
    private readonly Estimate[] _estimates;
    private readonly (double? Mean, bool IsNoiseAtLimit)[] _found;
    private readonly Settings _settings;
    private readonly StepLog _log;
    private bool _isReserved;

    /// <summary>It takes over any survey.</summary>
    public Restorer(Plan plan, Choices choices, Frame frame, Survey? survey, ProgressMeter progress, MemoryBudget budget, bool isRepeated)
    {
        Recipe recipe = choices.Recipe;
        _plan = plan;
        _frame = frame;
        _progress = progress;
        Choices = choices;
        long bytes = Storage.RecipeBytes(plan, recipe.Kind, choices.Solver, recipe.IsBounded);
        budget = budget.Copy();
        budget.Require(bytes);
        budget.Spend(bytes);
        _settings = new(choices.Solver);
        _log = new(_settings.MaxSteps, Observe);
        _writer = new(plan, frame, progress);
        _stage = new(plan, choices, frame, budget, isRepeated);
        _start = new(plan, choices, frame, _stage, survey);
        _stage.Observer = _start.IsFinal ? iteration => Observe(iteration, null) : null;
        _estimates = [.. Enumerable.Range(0, GroupFor(plan, recipe.Kind)).Select(_ => new Estimate(plan.Model, plan.Team))];
        _found = new (double?, bool)[_estimates.Length];
        CovarianceKernel? kernel = recipe.Kind == PriorKind.Gaussian || plan.NeedsNoGaussian ? null : choices.Prior.Kernel;
        double resolved = choices.Influence * plan.Model.Rows / plan.Model.Layout.FrameLength;
        Scene scene =
            new(plan.Model, Extent.From(plan.Grid), PriorForm.SpacingOf(plan.Spacing, plan.Grid.Length), kernel, resolved, plan.Team);
        _detail = plan.Options.NeedsPosterior && recipe.Kind != PriorKind.Gaussian ? new(scene) : null;
        _refiner = recipe.Kind switch
        {
            PriorKind.Gaussian => _start.IsFinal ? null : new Reweighting(scene, recipe, _stage),
            PriorKind.Patches => new PatchLoop(scene, recipe, _estimates.Length),
            PriorKind.Roughness => new RootDescent(scene, recipe),
            _ => new Splitting(scene, recipe),
        };
    }

    public Choices Choices { get; }

    private Recipe Recipe => Choices.Recipe;

    /// <summary>The frames that are solved together.</summary>
    public static int GroupFor(Plan plan, PriorKind kind) =>
        kind == PriorKind.Patches && plan.DataLayout.IsColor ? plan.DataLayout.Channels : 1;

    /// <summary>Takes a frame as far as its Gaussian answer. What it returns is valid until the next call.</summary>
    public Estimate Probe(ReadOnlySpan<double> data, int index, CancellationToken cancellationToken)
    {
        _start.Run(data, index, _estimates[0], cancellationToken);
        return _estimates[0];
    }

    public void Solve(ReadOnlySpan<double> data, bool hasMissing, InversionResult result, CancellationToken cancellationToken)
    {
        _frame.Begin(data, result.Layout.Count, hasMissing);
        _writer.Truth?.Begin();
        for (int first = 0; first < result.Layout.Count; first += _estimates.Length)
        {
            long start = Stopwatch.GetTimestamp();
            _progress.BeginFrame(first);
            _log.Begin(cancellationToken);
            SolveResult solve = Fit(data, first, cancellationToken);
            result.SolvingSeconds += Stopwatch.GetElapsedTime(start).TotalSeconds;
            for (int member = 0; member < _estimates.Length; member++)
            {
                _frame.Index = first + member;
                result.Add(Finish(member, solve, result, cancellationToken));
            }

            if (solve.Status == SolveStatus.Cancelled || result.SampleStatus == SolveStatus.Cancelled)
            {
                break;
            }
        }

        result.RelativeError = _writer.Truth?.RelativeError;
    }

    public void Reserve()
    {
        if (!_isReserved && (_start.Solves || _plan.Options.NeedsPosterior))
        {
            _stage.Reserve();
        }

        _isReserved = true;
    }

    public void Dispose()
    {
        IDisposable?[] parts = [_refiner, _detail, _start, _stage, _writer, .. _estimates];
        foreach (IDisposable? part in parts)
        {
            part?.Dispose();
        }
    }

    private SolveResult Fit(ReadOnlySpan<double> data, int first, CancellationToken cancellationToken)
    {
        SolveResult solve = default;
        bool hasSignal = false;
        for (int member = 0; member < _estimates.Length; member++)
        {
            solve = _start.Run(data, first + member, _estimates[member], cancellationToken);
            _found[member] = (_frame.Mean.Level, _start.IsNoiseAtLimit);
            hasSignal |= solve.Lambda > 0;
        }

        if (_refiner is null || !hasSignal)
        {
            return solve;
        }

        double weight = _refiner.Begin(_estimates);
        weight = 1 / Choices.Solver.FixedLambda ?? weight * _estimates[_estimates.Length / 2].Allowance;
        SolveStatus status;
        if (Choices.Solver.AimsAtDiscrepancy)
        {
            (status, weight) = WeightSearch.Meet(_refiner, _estimates, weight, _settings, _log, _frame.Residual);
        }
        else
        {
            status = _refiner.Run(_estimates, weight, _settings.Tolerance, _log);
        }

        return new() { Status = status, Lambda = 1 / weight, Iterations = _log.Count, ErrorBound = _log.Latest.ErrorBound };
    }

    private FrameResult Finish(int member, SolveResult solve, InversionResult result, CancellationToken cancellationToken)
    {
        Estimate estimate = _estimates[member];
        Likelihood likelihood = estimate.Likelihood;
        estimate.Unknowns.CopyTo(_frame.Unknowns);
        if (likelihood.SetAsideCount > 0)
        {
            Saturation.Lift(_plan.Model, likelihood, _frame.Unknowns, _frame.Residual, estimate.Unknowns);
            MarkSetAside(likelihood.Standings, result);
        }

        if (Recipe.IsBounded)
        {
            FitPasses.Clamp(_plan.Team, _frame.Unknowns, Recipe.Bounds);
        }

        likelihood.CopyResidual(estimate.Prediction, _frame.Residual);
        FrameResult fit = Describe(member, solve);
        _writer.Store(fit, _log.Count > 0 ? _log.History : solve.Iterations > 0 && _start.IsFinal ? _stage.History : default, null, result);
        fit = Diagnosis.Judge(fit, Choices);
        if (!_writer.NeedsErrorBars(fit))
        {
            return fit;
        }

        long start = Stopwatch.GetTimestamp();
        estimate.Lambda = Recipe.Kind == PriorKind.Gaussian ? solve.Lambda : estimate.Lambda;
        _detail?.Find(_frame.Unknowns);
        Posterior posterior = _stage.Posterior(estimate, isEven: _detail is not null && Choices.IsSurveyed);
        return _writer.AddErrorBars(fit, posterior, _detail, start, result, cancellationToken);
    }

    private FrameResult Describe(int member, SolveResult solve)
    {
        Estimate estimate = _estimates[member];
        Likelihood likelihood = estimate.Likelihood;
        double misfit = VectorPasses.Dot(_plan.Team, _frame.Residual, _frame.Residual);
        return new()
        {
            Solve = solve with
            {
                NoiseScale = Recipe.Law.IsPoisson ? 1 : estimate.NoiseScale,
                IsNoiseAtLimit = _found[member].IsNoiseAtLimit && !Recipe.Law.IsPoisson,
                Tau = Settings.TauFor(Choices.Solver.Tau, likelihood.UsedCount),
                ResidualSquared = misfit,
                LeastResidualSquared = misfit,
            },
            ObservedCount = likelihood.UsedCount,
            SetAsideCount = likelihood.SetAsideCount,
            NoiseStd = estimate.NoiseScale > 0 ? likelihood.Deviation : 0,
            SuggestedNoiseStd = Choices.SuggestedNoiseScale * _frame.Noise.Deviation,
            PriorMean = _found[member].Mean,
            ResidualCorrelation = _writer.ResidualCorrelation,
        };
    }

    private void MarkSetAside(ReadOnlySpan<Standing> standings, InversionResult result)
    {
        for (int i = 0; i < standings.Length && result.SetAside.Length > 0; i++)
        {
            if (standings[i] is not (Standing.Used or Standing.Missing))
            {
                result.SetAside[result.DataLayout.IndexOf(_frame.Index, i)] = true;
            }
        }
    }

    private void Observe(Iteration iteration, double? share)
    {
        if (share is { } done)
        {
            _progress.Stepped(iteration, done, _estimates.Length);
        }
        else
        {
            _progress.Stepped(iteration, _estimates[0].Likelihood.UsedCount);
        }
    }
}
