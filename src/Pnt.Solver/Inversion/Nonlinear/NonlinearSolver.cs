using System.Diagnostics;

namespace Pnt.Solver;

/// <summary>The course of a nonlinear model's frames: find the mean, solve from the start, judge the fit, and add error bars.</summary>
internal sealed class NonlinearSolver : FrameByFrame
{
    // A prior is learned a second time this near the solution, where the linear model holds.
    private const double LearningTolerance = 0.1;

    private readonly Plan _plan;
    private readonly Frame _frame;
    private readonly ProgressMeter _progress;
    private readonly MemoryBudget _budget;
    private readonly TrialPoint _point;
    private Choices? _choices;
    private Covariance? _ownPrior;

    private NonlinearSolver(Plan plan, Frame frame, ProgressMeter progress, MemoryBudget budget)
        : base(plan, frame, progress)
    {
        _plan = plan;
        _frame = frame;
        _progress = progress;
        _budget = budget;
        budget.Require(GaussNewton.BytesFor(plan.Model));
        budget.Spend(GaussNewton.BytesFor(plan.Model));
        _point = new(Model, plan.Team);
    }

    public override Choices Choices => _choices!;

    private Linearization Model => _plan.Model.Nonlinear!;

    private (double Low, double High) Bounds => _plan.Options.GivenBounds;

    private Covariance Prior => _ownPrior ?? Choices.Prior.Covariance!;

    /// <summary>Makes its choices on one frame of the data.</summary>
    public static NonlinearSolver Create(
        Plan plan,
        Frame frame,
        ProgressMeter progress,
        MemoryBudget budget,
        ReadOnlySpan<double> data,
        int index,
        SolverOptions solving,
        CancellationToken cancellationToken)
    {
        NonlinearSolver solver = new(plan, frame, progress, budget);
        try
        {
            solver.Learn(data, index, solving, cancellationToken);
            return solver;
        }
        catch
        {
            solver.Dispose();
            throw;
        }
    }

    public override void Dispose()
    {
        _ownPrior?.Dispose();
        base.Dispose();
    }

    private void Learn(ReadOnlySpan<double> data, int index, SolverOptions solving, CancellationToken cancellationToken)
    {
        _choices = _plan.Options.Learned ?? new(_plan.Options.Prior!, solving, _plan.IsNoiseEstimated, _plan.IsMeanFitted, _plan.Names)
        {
            Recipe = Recipe.Plain with { Bounds = Bounds },
            IsNonlinear = true,
        };
        if (!_plan.LearnsPrior || _plan.Options.Learned is not null)
        {
            Adopt(Choices.Prior);
            return;
        }

        LinearizedProblem problem = Begin(data, index);
        Adopt(problem.Learn(cancellationToken));
        Fit(problem, LearningTolerance, _ => { }, cancellationToken);
        Adopt(problem.Learn(cancellationToken));
    }

    private void Adopt(Prior prior)
    {
        _budget.Spend(-_ownPrior?.NativeBytes ?? 0);
        _ownPrior?.Dispose();
        _choices = Choices with { Prior = prior };
        _ownPrior = _plan.Build(prior);
        _budget.Spend(_ownPrior?.NativeBytes ?? 0);
    }

    /// <summary>Turns to a frame and its mean, and linearizes the model at its start.</summary>
    private LinearizedProblem Begin(ReadOnlySpan<double> data, int index)
    {
        ReadOnlySpan<double> given = _frame.Read(data, index);
        Model.Model.Start.CopyTo(_frame.Unknowns);
        FitPasses.Clamp(_plan.Team, _frame.Unknowns, Bounds);
        _point.Begin(_frame.LessBackground(given), _frame.Noise.Model, _frame.Unknowns);
        if (_plan.IsMeanFitted)
        {
            var (low, high) = Finite.Range(given);
            _frame.Mean.SetLevel(FrameMean.Rounded(NonlinearMean.Find(Model, _point, Bounds, _plan.Team), low, high));
        }
        else
        {
            _frame.FindMean(given, _frame.Noise.Model);
        }

        return new(_plan, _frame, _point, _budget, given);
    }

    private SolveResult Fit(LinearizedProblem problem, double tolerance, Action<Iteration> observer, CancellationToken cancellationToken)
    {
        problem.Prior = Solver.Prior.Of(Prior);
        GaussNewton method = new(_plan, _point, problem, Prior, Choices.Solver);
        return method.Run(_frame.Mean.Values, tolerance, observer, cancellationToken);
    }

    protected override FrameResult SolveFrame(
        ReadOnlySpan<double> data, int index, InversionResult result, CancellationToken cancellationToken)
    {
        long start = Stopwatch.GetTimestamp();
        List<Iteration> history = [];
        List<(double Step, double Error)> errors = [];
        void Observe(Iteration iteration)
        {
            history.Add(iteration);
            _progress.Stepped(iteration, _frame.Noise.Model.ObservedCount);
            if (Writer.Truth is { } truth && Writer.IsTraced(result))
            {
                errors.Add((iteration.Step, truth.RelativeErrorOf(index, _point.X)));
            }
        }

        SolveResult solve = Fit(Begin(data, index), Choices.Solver.Tolerance, Observe, cancellationToken);
        result.SolvingSeconds += Stopwatch.GetElapsedTime(start).TotalSeconds;
        _point.X.CopyTo(_frame.Unknowns);
        _point.CopyWhitenedResidual(_frame.Residual);
        VectorPasses.Scale(_plan.Team, solve.NoiseScale > 0 ? 1 / solve.NoiseScale : 0, _frame.Residual, _frame.Residual);
        FrameResult frame = Describe(solve);
        Writer.Store(frame, [.. history], errors, result);
        frame = Diagnosis.Judge(frame, Choices);
        if (!Writer.NeedsErrorBars(frame))
        {
            return frame;
        }

        // The model is linearized at the solution.
        start = Stopwatch.GetTimestamp();
        using Workspaces workspaces = new(_plan, Prior, _plan.SolvesFor(Choices.Solver), _budget.Remaining);
        return Writer.AddErrorBars(frame, workspaces.Posterior(_frame.Noise.Model, solve), null, start, result, cancellationToken);
    }
}
