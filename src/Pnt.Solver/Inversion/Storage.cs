namespace Pnt.Solver;

/// <summary>The storage formula of an inversion. A buffer that a problem never touches costs nothing, and is not counted.</summary>
internal static class Storage
{
    // Any value above 0 doubles the unknowns.
    private const double SomePsfError = 1;

    /// <summary>The budget to work within. The default is the same through every front end, since it can decide the last bits.</summary>
    public static MemoryBudget Budget(Plan plan, int dataLength)
    {
        if (plan.Options.Budget is { } given)
        {
            return given.Copy();
        }

        if (plan.Options.Solver.MemoryLimit is { } limit)
        {
            return MemoryBudget.ForJob(limit, plan.Names);
        }

        var budget = MemoryBudget.ForProcess(null, plan.Names);
        long matrixLength = plan.Model.Matrix is null ? 0 : (long)plan.Model.Rows * plan.Model.Columns;
        budget.Spend((plan.Scan is null ? plan.Model.NativeBytes : 0) + sizeof(double) * (dataLength + matrixLength));
        return budget;
    }

    /// <summary>Enough for any data of this layout, whatever is learned from them.</summary>
    public static long EnoughBytes(Plan plan, FrameLayout data, FrameLayout solution, bool isRepeated)
    {
        if (plan.Scan is { } scan)
        {
            return ResultBytes(plan, data, solution) + scan.BytesFor(data.Count, ScanGrid.MostWidening);
        }

        if (plan.Tiling is not null)
        {
            var (held, tileWork) = TileBytes(plan);
            return ResultBytes(plan, data, solution) + held + tileWork;
        }

        SolverOptions solving = plan.Solving(noiseFloor: 0) with { PsfError = plan.PsfError ?? SomePsfError };
        bool isOnGrid = plan.LearnsPrior || plan.Options.Prior?.Kernel is not null;
        long prior = isOnGrid ? ToeplitzPlanner.MostBytes(Extent.From(plan.Grid), plan.Team) : 0;

        // A trial of a prior has its own copy of the data, and the default limit on steps.
        SolverOptions trial = new() { EstimatesNoise = true, PsfError = solving.PsfError };
        long learning = sizeof(double) * (long)plan.Model.Rows + Solves.LeastBytes(plan.Model, trial);
        Solves solves = SolvesOf(plan, plan, solving);
        long work = Math.Max(plan.LearnsPrior ? learning : 0, solves.LeastBytes(plan.Model, isRepeated)) + RecipeBytes(plan, plan, solving);
        work += plan.Options.HasRecipe && Survey.Suits(plan) ? Survey.MostBytes(plan.Model.Form!, plan.Team) : 0;

        // Each workspace gets an equal share of what is spare, and with less than this a blur is solved by plain steps.
        PriorForm form = plan.Options.Prior?.Kernel is { } kernel ? PriorForm.Of(kernel, plan.Grid, plan.Spacing) : PriorForm.Identity;
        work += (isRepeated ? solves.Count : 1) * ShortcutBytes(plan, form, solving);
        prior = Math.Max(prior, form.Period is { } period ? WrappedRoot.MostBytes(period, plan.Team) : 0);
        work += plan.Model.Nonlinear is null ? 0 : GaussNewton.BytesFor(plan.Model) + FrameBytes(plan) + ResultBytes(plan, data, solution);
        return FrameBytes(plan) + ResultBytes(plan, data, solution) + prior + Math.Max(work, FactoringBytes(plan));
    }

    /// <summary>What the tiles of any frame hold, and what is enough for their prior and their solves.</summary>
    public static (long Held, long Work) TileBytes(Plan plan)
    {
        Plan tile = plan.ForTile();
        using LinearOperator model = tile.Model;
        long held = TileSurvey.MostBytes(model, plan.Team) + model.NativeBytes + FrameBytes(tile) +
            ResultBytes(tile, tile.DataLayout, tile.SolutionLayout) + sizeof(double) * tile.DataLayout.Length +
            (plan.Options.TracesMiddleFrame ? sizeof(double) * (long)plan.Model.Rows : 0);
        SolverOptions solving = tile.Solving(noiseFloor: 0) with { PsfError = plan.PsfError ?? SomePsfError };
        Solves solves = SolvesOf(plan, tile, solving);
        long work = solves.LeastBytes(model, isRepeated: true) + solves.Count * ShortcutBytes(tile, PriorForm.Identity, solving);
        return (held, ToeplitzPlanner.MostBytes(model.Form!.Grid, plan.Team) + work + RecipeBytes(plan, tile, solving));
    }

    /// <summary>The vectors that hold one frame.</summary>
    public static long FrameBytes(Plan plan)
    {
        InversionOptions options = plan.Options;
        long rows = plan.Model.Rows;
        long columns = plan.Model.Columns;

        // The residual and the weights; the unknowns and the mean.
        long values = 2 * rows + 2 * columns;
        values += plan.IsMeanFitted ? (plan.Model.Traits.SeesSurroundings ? 2 : 1) * rows : 0;
        values += plan.DataLayout.IsScattered ? 3 * rows + 2 * columns : 0;
        values += options.Solver.Truth.IsEmpty ? 0 : 3 * columns;
        values += options.NeedsPosterior ? columns : 0;
        values += options.Background.IsGiven ? 2 * rows : 0;
        return sizeof(double) * (values + options.NoiseCovariance.Length / 2);
    }

    /// <summary>The arrays of a result. It refuses those that no array can hold.</summary>
    public static long ResultBytes(Plan plan, FrameLayout data, FrameLayout solution)
    {
        InversionOptions options = plan.Options;
        if (solution.Length > Array.MaxLength)
        {
            throw new SettingException(
                $"the solution has {solution.Length:N0} values in {solution.Count:N0} frames, and an array holds at most " +
                $"{Array.MaxLength:N0}. Solve fewer frames at a time.");
        }

        long samples = options.KeepsSamples ? options.SampleCount * solution.Length : 0;
        if (samples > Limits.Size)
        {
            throw new SettingException(
                $"{options.SampleCount} samples have more than {Limits.Size:N0} values. Lower {plan.Names[Setting.Samples]}.");
        }

        long values = (options.NeedsPosterior ? 2 : 1) * solution.Length + samples + (options.KeepsResidual ? data.Length : 0);
        return sizeof(double) * values + (options.KeepsResidual || options.TracesMiddleFrame ? data.Length : 0);
    }

    /// <summary>The full matrix that a noise covariance is factored in.</summary>
    public static long FactoringBytes(Plan plan) => sizeof(double) * (long)plan.Options.NoiseCovariance.Length;

    /// <summary>What a recipe holds beside its Gaussian solves. For a prior still to be picked, it is the most of any.</summary>
    public static long RecipeBytes(Plan plan, PriorKind kind, SolverOptions solving, bool isBounded)
    {
        LinearOperator model = plan.Model;
        Extent grid = Extent.From(plan.Grid);
        if (kind == PriorKind.Auto)
        {
            PriorKind[] kinds =
                [PriorKind.Gaussian, PriorKind.Roughness, PatchLoop.Suits(grid) ? PriorKind.Patches : PriorKind.TotalVariation];
            return kinds.Max(each => RecipeBytes(plan, each, solving, isBounded: true));
        }

        int group = Restorer.GroupFor(plan, kind);
        long refiner = kind switch
        {
            PriorKind.Gaussian => Reweighting.BytesFor(model, isBounded, plan.Team),
            PriorKind.Patches => PatchLoop.BytesFor(model, grid, group, plan.Team),
            PriorKind.Roughness => RootDescent.BytesFor(model),
            _ => Splitting.BytesFor(model, grid, plan.Team),
        };
        return refiner + group * Estimate.BytesFor(model) + Sieve.BytesFor(model) + GaussianStage.BytesFor(model) +
            (plan.Options.NeedsPosterior ? DetailMap.BytesFor(model) : 0) + StepLog.BytesFor(solving.MaxIterations);
    }

    /// <summary>The part is the whole itself, or one of its tiles.</summary>
    private static Solves SolvesOf(Plan whole, Plan part, SolverOptions solving) =>
        whole.Options.HasRecipe ? part.StageSolvesFor(solving, PriorKind.Gaussian) : part.SolvesFor(solving);

    private static long RecipeBytes(Plan whole, Plan part, SolverOptions solving) =>
        whole.Options.HasRecipe ? RecipeBytes(part, whole.Options.Kind, solving, isBounded: whole.Options.Bounds is not null) : 0;

    private static long ShortcutBytes(Plan plan, PriorForm prior, SolverOptions solving)
    {
        long bytes = Shortcuts.BytesFor(plan.Model, prior, solving with { EstimatesNoise = true });
        if (bytes == 0 || !plan.Options.NeedsPosterior)
        {
            return bytes;
        }

        Extent period = BlurTorus.PeriodFor(plan.Model.Form!, prior);
        return bytes + StationaryVariance.MostBytes(period) + WrappedRoot.MostBytes(period, plan.Team);
    }
}
