namespace Pnt.Solver;

/// <summary>Refuses options that contradict each other or the model, before any work.</summary>
internal static class OptionChecks
{
    public static void RequireConsistent(InversionOptions options, LinearOperator model)
    {
        Vocabulary names = options.Names;
        ArgumentNullException.ThrowIfNull(options.Solver);
        ArgumentOutOfRangeException.ThrowIfLessThan(options.Channels, 1, nameof(options.Channels));
        Guard.Positive(options.RoundingStep == 0 ? 1 : options.RoundingStep, nameof(options.RoundingStep));
        if (options.SampleCount is < 1 or > InversionOptions.SampleLimit)
        {
            throw names.Refuse(Setting.Samples, $"expected a whole number from 1 to {InversionOptions.SampleLimit}.");
        }

        if (options.FitsPriorMean && options.PriorMean.IsGiven)
        {
            throw names.Refuse(Setting.PriorMean, "the mean is also to be fitted. Ask for one or the other.");
        }

        RequireNoise(options, model);
        RequireMethod(options.Solver, model, names);
        RequireLinearizable(options, model);
        ScanPlan.RequireSuitable(options, model);
        RequireRecipe(options);
        if (options.Prior?.Covariance is { } covariance && covariance.Size != model.Columns)
        {
            throw names.Refuse(Setting.Prior, $"its size is {covariance.Size}, but the model has {model.Columns} unknowns.");
        }
    }

    /// <summary>Checks the arrays that go with the data and the solution, which may have changed since the last solve.</summary>
    public static void RequireArrays(InversionOptions options, FrameLayout data, FrameLayout solution)
    {
        RequireLength(options, Setting.NoiseStd, options.NoiseStd.Values.Span, data);
        RequireLength(options, Setting.Mask, options.Mask.Values.Span, data);
        RequireFinite(options, Setting.Background, options.Background.Values.Span, data);
        RequireFinite(options, Setting.PriorMean, options.PriorMean.Values.Span, solution);
        RequireFinite(options, Setting.Truth, options.Solver.Truth.Span, solution);
    }

    public static void RequireOneNoise(bool hasStd, bool hasCovariance, bool hasLevel, Vocabulary names)
    {
        (Setting Setting, bool IsGiven)[] sources =
            [(Setting.NoiseStd, hasStd), (Setting.NoiseCov, hasCovariance), (Setting.NoiseLevel, hasLevel)];
        if (Array.FindAll(sources, source => source.IsGiven) is [var first, var second, ..])
        {
            throw new SettingException($"{names[first.Setting]} and {names[second.Setting]} cannot be used together. Give one of them.");
        }
    }

    private static void RequireNoise(InversionOptions options, LinearOperator model)
    {
        Vocabulary names = options.Names;
        RequireOneNoise(options.NoiseStd.IsGiven, !options.NoiseCovariance.IsEmpty, options.NoiseLevel is not null, names);
        names.Blame(Setting.NoiseLevel, () => Guard.Positive(options.NoiseLevel ?? 1));

        // An infinite deviation leaves a datum out, but one for all would leave nothing.
        names.Blame(Setting.NoiseStd, () => Guard.Positive(options.NoiseStd.Single ?? 1));
        if (!options.NoiseCovariance.IsEmpty && options.NoiseCovariance.Length != (long)model.Rows * model.Rows)
        {
            throw names.Refuse(
                Setting.NoiseCov,
                $"it has {options.NoiseCovariance.Length} values, but {model.Rows} data need a {model.Rows}×{model.Rows} covariance.");
        }
    }

    private static void RequireMethod(SolverOptions solver, LinearOperator model, Vocabulary names)
    {
        Setting? exclusive = solver switch
        {
            { FixedLambda: not null } => Setting.Mu,
            { Rule: ParameterRule.Evidence } => Setting.Rule,
            { PsfError: > 0 } => Setting.PsfError,
            _ => null,
        };
        if (exclusive is { } setting && solver.Method != SolverMethod.PntAdaptive)
        {
            throw names.Refuse(setting, $"only {Wording.Name(SolverMethod.PntAdaptive)} has this. Leave out {names[Setting.Method]}.");
        }

        if (solver.PsfError > 0 && model.Traits.PsfGain is null)
        {
            throw names.Refuse(Setting.PsfError, "only a blur has a PSF to be in error. Leave it out.");
        }

        if (solver.Method == SolverMethod.TikhonovOptimal && solver.Truth.IsEmpty)
        {
            throw names.Refuse(Setting.Method, $"it needs the true solution. Add {names[Setting.Truth]}.");
        }

        names.Blame(Setting.Method, () => MethodCatalog.DenseBytes(solver.Method, model.Rows, model.Columns));
    }

    private static void RequireLinearizable(InversionOptions options, LinearOperator model)
    {
        Setting? unsuited = options switch
        {
            { Kind: not PriorKind.Gaussian } => Setting.Prior,
            { Noise.IsPoisson: true } => Setting.Noise,
            { SetsOutliersAside: true } => Setting.Outliers,
            { Solver.Method: not SolverMethod.PntAdaptive } => Setting.Method,
            _ => null,
        };
        if (model.Nonlinear is not null && unsuited is { } setting)
        {
            throw options.Names.Refuse(
                setting, "a nonlinear model takes a Gaussian prior, Gaussian noise and the default method, with any bounds. Leave it out.");
        }
    }

    private static void RequireRecipe(InversionOptions options)
    {
        Vocabulary names = options.Names;
        bool isCounts = options.Noise is { IsPoisson: true };
        (Setting Setting, string Reason)? refusal = options switch
        {
            { Bounds: var (low, high) } when !(low < high) => (Setting.Bounds, "the lower bound must be below the upper one."),
            { HasRecipe: true, Solver.Method: not (SolverMethod.PntAdaptive or SolverMethod.Fbp) } =>
                (Setting.Method, "it has only Gaussian priors and noise, with no bounds and no outliers. Leave it out."),
            { HasNoise: true } when isCounts => (Setting.Noise, "counts set their own noise. Leave out its size."),
            { SetsOutliersAside: true, NoiseCovariance.IsEmpty: false } or { Kind: PriorKind.Roughness, NoiseCovariance.IsEmpty: false } =>
                (Setting.NoiseCov, $"outliers and the roughness prior need independent noise. Give {names[Setting.NoiseStd]} instead."),
            { Kind: PriorKind.Auto, Solver.FixedLambda: not null } =>
                (Setting.Mu, $"its meaning depends on the prior. Name one with {names[Setting.Prior]}."),
            { Kind: not (PriorKind.Gaussian or PriorKind.Auto), PriorMean.IsGiven: true } =>
                (Setting.PriorMean, $"only a Gaussian prior has a mean. For a level in the data, give {names[Setting.Background]}."),
            _ => null,
        };
        if (refusal is var (setting, reason))
        {
            throw names.Refuse(setting, reason);
        }
    }

    private static void RequireFinite(InversionOptions options, Setting setting, ReadOnlySpan<double> values, FrameLayout layout)
    {
        RequireLength(options, setting, values, layout);
        if (Finite.IndexOfOther(values) >= 0)
        {
            throw options.Names.Refuse(setting, "it has NaN or infinite values. Replace them.");
        }
    }

    private static void RequireLength(InversionOptions options, Setting setting, ReadOnlySpan<double> values, FrameLayout layout)
    {
        if (!values.IsEmpty && !layout.Suits(values.Length))
        {
            string whole = layout.Count > 1 ? $", or {layout.Length} for all frames" : "";
            throw options.Names.Refuse(setting, $"it has {values.Length} values. Give one, or {layout.FrameLength} for a frame{whole}.");
        }
    }
}
