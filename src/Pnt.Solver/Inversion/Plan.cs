namespace Pnt.Solver;

/// <summary>A model with its options, checked and with their defaults worked out. It holds whatever does not depend on the data.</summary>
internal sealed class Plan
{
    // An estimate of the noise settles long before the solution does.
    private const double RoughTolerance = 0.1;

    private readonly SolverOptions _given;

    public Plan(LinearOperator model, InversionOptions options)
    {
        OptionChecks.RequireConsistent(options, model);
        Model = model;
        Options = options;
        Team = model.TeamFor(options.Solver);
        _given = options.Solver with
        {
            Team = Team,
            Rule = options.Solver switch
            {
                { FixedLambda: not null } => null,

                // The discrepancy is the default of Gaussian priors alone.
                { Rule: null, Tau: null, Method: not SolverMethod.Fbp } when options.Kind != PriorKind.Gaussian => ParameterRule.Evidence,
                var solver => solver.Rule,
            },
            EstimatesNoise = false,
        };
        _given.Validate();
        IsNoiseEstimated = !options.HasNoise || options.Solver.EstimatesNoise;
        if (EstimatesNoiseFirst && !options.NoiseCovariance.IsEmpty)
        {
            throw Names.Refuse(
                Setting.NoiseCov, "only the evidence can find a factor on a full covariance. Leave out the rule and the method.");
        }

        (DataLayout, SolutionLayout) = options.Layouts ?? LayoutsOf(model, options);
        bool hasMargin = model.Layout.FrameLength < model.Columns;
        Grid = hasMargin ? model.Layout.Grid.ToArray() : SolutionLayout.SolverShape;
        Spacing = PerAxis(Setting.Spacing, options.Spacing ?? [1]);
        if (options.Kind == PriorKind.Patches && !PatchLoop.Suits(Extent.From(Grid)))
        {
            throw Names.Refuse(
                Setting.Prior, $"it is for pictures, but the solution is {Wording.Shape(SolutionLayout.FrameShape)}. Try tv or roughness.");
        }

        Scan = ScanPlan.Suits(options, model) ? new(model.Scan!, ConeShare.Of(model), options, Team) : null;
        Tiling = MayTile() ? Tiling.For(model.Form!, options.TileValues) : null;
    }

    public LinearOperator Model { get; }

    public InversionOptions Options { get; }

    public WorkerTeam Team { get; }

    public Vocabulary Names => Options.Names;

    /// <summary>Unless a front end gave them, the layouts are those of one picture, and a stack's length comes from the data.</summary>
    public FrameLayout DataLayout { get; }

    public FrameLayout SolutionLayout { get; }

    /// <summary>The grid of the unknowns, as the solver stores them. It includes any margin.</summary>
    public int[] Grid { get; }

    public double[] Spacing { get; }

    public bool IsNoiseEstimated { get; }

    /// <summary>The tiles in which a frame is solved, or null if it is solved whole.</summary>
    public Tiling? Tiling { get; }

    /// <summary>Null unless the model is a scan that is reconstructed in passes, or by back-projection.</summary>
    public ScanPlan? Scan { get; }

    /// <summary>With no noise given, only a rule or a method that was asked for by name still aims at the discrepancy.</summary>
    public bool EstimatesNoiseFirst =>
        IsNoiseEstimated && (_given.Rule == ParameterRule.Discrepancy || _given.Method != SolverMethod.PntAdaptive);

    /// <summary>Whether data that do not fit are set aside.</summary>
    public bool IsRobust => Options.SetsOutliersAside ?? (Options.Kind == PriorKind.Auto && Options.NoiseCovariance.IsEmpty);

    /// <summary>With its weight and the noise given, a convex prior needs nothing of a Gaussian one, unless for error bars.</summary>
    public bool NeedsNoGaussian => Options.Kind is PriorKind.TotalVariation or PriorKind.Sparse && _given.FixedLambda is not null &&
        !IsNoiseEstimated && !Options.NeedsPosterior;

    public bool IsMeanFitted => Options.FitsPriorMean || (IsSmooth && !Options.PriorMean.IsGiven);

    public bool LearnsPrior => (IsSmooth && !NeedsNoGaussian) || Options.Prior?.Family is not null;

    /// <summary>The PSF error to use, or null if it is to be learned with the prior. Only the default method can have one.</summary>
    public double? PsfError =>
        _given.PsfError ?? (LearnsPrior && Model.Traits.PsfGain is not null && _given.Method == SolverMethod.PntAdaptive ? null : 0);

    /// <summary>Whether all of the Gaussian prior is learned, as it is on the way to any other.</summary>
    private bool IsSmooth => Options.Prior is null || Options.Prior == Prior.Smooth || Options.Kind != PriorKind.Gaussian;

    /// <summary>Whether the noise and the prior mean are the same everywhere.</summary>
    private bool IsStationary => Options is { NoiseCovariance.IsEmpty: true, NoiseStd.Values.Length: <= 1, PriorMean.Values.Length: <= 1 };

    /// <summary>The grid that the user gave for a model's unknowns, or else the model's own frame.</summary>
    public static int[] SolutionShape(LinearOperator model, int[]? grid, Vocabulary names)
    {
        if (grid is null)
        {
            return model.Layout.FrameShape.ToArray();
        }

        if (model.Layout.FrameLength < model.Columns)
        {
            throw names.Refuse(Setting.Grid, "this model has a margin, and so a grid of its own. Leave it out.");
        }

        double volume = grid.Aggregate(1.0, (product, length) => product * Math.Max(length, 0));
        return grid.Length is >= 1 and <= 3 && volume == model.Columns
            ? [.. grid]
            : throw names.Refuse(
                Setting.Grid, $"the model has {model.Columns} columns, so give up to three lengths whose product is {model.Columns}.");
    }

    /// <summary>
    /// Whether a recipe's noise and λ come from each frame's periodogram, and take no solve. A prior that only starts from the Gaussian
    /// answer can do with a rough one.
    /// </summary>
    public bool IsSurveyed(PriorKind kind)
    {
        const int FewestRoughData = 48 * 48;
        CovarianceKernel? kernel = Options.Prior is { Lengths: [] } prior ? prior.Kernel ?? prior.Family : null;
        return Survey.Suits(this) && IsStationary && (IsSmooth || kernel?.Profile.Spectrum.IsExact == true) &&
            (kind == PriorKind.Gaussian ? Periodogram.Suits(Model.Form!) : Model.Rows >= FewestRoughData);
    }

    /// <summary>The settings of the solve that gives the solution.</summary>
    public SolverOptions Solving(double noiseFloor) => IsNoiseEstimated && !EstimatesNoiseFirst
        ? Estimating(_given with { LeastNoiseScale = noiseFloor })
        : _given with { LeastNoiseScale = noiseFloor };

    /// <summary>The settings of the search for a prior.</summary>
    public SolverOptions Learning(SolverOptions solving) => (IsNoiseEstimated ? Estimating(solving) : solving) with
    {
        PsfError = PsfError,
        MayWrap = true,

        // The other methods have no preconditioner, and need a length that their steps can afford.
        KeepsToKrylov = _given.Method != SolverMethod.PntAdaptive,
    };

    /// <summary>The settings of all that a Gaussian frame takes.</summary>
    public Solves SolvesFor(SolverOptions solving) =>
        new(solving, EstimatesNoiseFirst ? Estimating(solving) with { Tolerance = RoughTolerance } : null, Sampling(solving));

    /// <summary>The same for the Gaussian stage of a recipe. Its solver is told λ, which a survey or the estimator finds.</summary>
    public Solves StageSolvesFor(SolverOptions solving, PriorKind kind)
    {
        // The other priors take the PSF's error as more noise.
        bool isGaussian = kind == PriorKind.Gaussian;
        SolverOptions plain = solving with { Rule = null, Tau = null, EstimatesNoise = false, Truth = default };
        SolverOptions fixedLambda = plain with { FixedLambda = 1, PsfError = isGaussian ? solving.PsfError : 0 };
        SolverOptions measuring = Measuring(solving, kind);
        return new(fixedLambda, measuring.UsesEvidence && !IsSurveyed(kind) && !NeedsNoGaussian ? measuring : null, Sampling(fixedLambda));
    }

    /// <summary>The settings under which the evidence finds whatever a recipe's Gaussian stage is not given.</summary>
    public SolverOptions Measuring(SolverOptions solving, PriorKind kind)
    {
        double? lambda = kind == PriorKind.Gaussian ? solving.FixedLambda : null;
        return solving with
        {
            FixedLambda = lambda,
            Rule = lambda is null ? ParameterRule.Evidence : null,
            EstimatesNoise = IsNoiseEstimated && (lambda is null || Options.Noise is not { IsPoisson: true }),
            Tolerance = RoughTolerance,
            Truth = default,
        };
    }

    /// <summary>The least noise that an estimate may give: that of the data's rounding, or else what the user says.</summary>
    public double NoiseFloor(ReadOnlySpan<double> data) => Options.HasNoise
        ? _given.LeastNoiseScale
        : Math.Max(_given.LeastNoiseScale, Math.Max(Tuning.RoundingNoise(Options.Digest ?? data), Options.RoundingStep / Math.Sqrt(12)));

    /// <summary>
    /// The step between the data's levels, even if faint counts have only a few.
    /// </summary>
    public double StepOf(ReadOnlySpan<double> data) =>
        Options.HasRecipe ? Math.Max(Options.RoundingStep, Quantization.StepOf(Options.Digest ?? data, leastLevels: 2)) : 0;

    /// <summary>The layouts of this many data.</summary>
    public (FrameLayout Data, FrameLayout Solution) LayoutsFor(int dataLength)
    {
        if (dataLength == DataLayout.Length)
        {
            return (DataLayout, SolutionLayout);
        }

        if (Options.Layouts is not null || dataLength == 0 || dataLength % DataLayout.Length != 0)
        {
            throw Names.Refuse(
                Setting.Data,
                $"there are {dataLength} values, but the model gives {Wording.Shape(DataLayout.Shape)}. Give those, or a stack of them.");
        }

        int pictures = (int)(dataLength / DataLayout.Length);
        return (DataLayout with { StackLength = pictures }, SolutionLayout with { StackLength = pictures });
    }

    /// <summary>The plan of one tile, whose noise, λ and mean are pinned. The caller disposes its model.</summary>
    public Plan ForTile() => new(
        BlurOperator.Of(Model.Form!.Cut(Tiling!.Tile), Grid.Length, Team),
        new()
        {
            NoiseStd = 1,
            TrustsNoise = true,
            Prior = Prior.Smooth,
            PriorMean = 0,
            Spacing = Options.Spacing,
            Channels = DataLayout.Channels,
            Background = Options.Background,
            FindsErrorBars = Options.FindsErrorBars,
            SampleCount = Options.SampleCount,
            KeepsResidual = true,
            KeepsHistory = Options.KeepsHistory,
            Names = Names,
            Solver = _given with { FixedLambda = 1, Rule = null, Truth = default },
        });

    public InversionResult CreateResult(FrameLayout dataLayout, FrameLayout layout, Choices choices, object? owner)
    {
        static double[] ArrayIf(bool isWanted, long length) => isWanted ? HugePages.Array<double>(checked((int)length)) : [];
        return new(dataLayout, layout, choices)
        {
            Owner = owner,
            StandardDeviation = ArrayIf(Options.NeedsPosterior, layout.Length),
            Samples = ArrayIf(Options.KeepsSamples, Options.SampleCount * layout.Length),
            Residual = ArrayIf(Options.KeepsResidual, dataLayout.Length),
            SetAside = Options.KeepsResidual || Options.TracesMiddleFrame ? new bool[dataLayout.Length] : [],
        };
    }

    /// <summary>The covariance of a prior that is fully known, or null if it is the user's own. The caller disposes it.</summary>
    public Covariance? Build(Prior prior)
    {
        if (prior.Kernel is { } kernel)
        {
            // A longer length along an axis is a closer spacing.
            double[] spacing = prior.Lengths.Length == 0
                ? Spacing
                : [.. PerAxis(Setting.Prior, prior.Lengths).Zip(Spacing, (length, step) => step * (kernel.Length / length))];
            return Names.Blame(Setting.Spacing, () => Covariance.OnGrid(kernel, Grid, spacing, Team));
        }

        if (!prior.Matrix.IsEmpty)
        {
            return Names.Blame(Setting.Prior, () => Covariance.Dense(Model.Columns, prior.Matrix, Team));
        }

        return prior.Covariance is null ? Covariance.Identity(Model.Columns, Team) : null;
    }

    /// <summary>The settings of the posterior, if it is needed. A low limit on steps is for the solve, and would spoil samples.</summary>
    private SolverOptions? Sampling(SolverOptions solving) => Options.NeedsPosterior
        ? solving with { MaxIterations = Math.Max(solving.MaxIterations, SolverOptions.DefaultMaxIterations) }
        : null;

    private static SolverOptions Estimating(SolverOptions options) =>
        options with { Method = SolverMethod.PntAdaptive, Rule = null, EstimatesNoise = true };

    private static (FrameLayout Data, FrameLayout Solution) LayoutsOf(LinearOperator model, InversionOptions options) => (
        new(model.Layout.DataShape.ToArray()) { Channels = options.Channels },
        new(SolutionShape(model, options.Grid, options.Names)) { Channels = options.Channels });

    /// <summary>
    /// Tiles change the answer by a small share of its error bars, so they serve only a prior that is learned or that wraps round. They
    /// cannot meet a target for the whole misfit, find an exact minimum, or give samples that are joined across a seam.
    /// </summary>
    private bool MayTile()
    {
        bool isPlain =
            Options is { NoiseLevel: null, KeepsSamples: false, Mask.Single: null, Background.Values.Length: <= 1, TileValues: not 0 };
        bool isWeightGiven = Options.Kind != PriorKind.Gaussian && _given.FixedLambda is not null;
        return Model.Form is { Boundary: Boundary.Unknown } blur && Periodogram.Suits(blur) && IsStationary && isPlain && !isWeightGiven &&
            (IsSmooth || Options.Prior is { Kernel.Wrap: > 0, Lengths: [] }) && !Solving(noiseFloor: 0).AimsAtDiscrepancy;
    }

    /// <summary>One value for each axis of the grid, in the solver's order, from one or from all as the user sees them.</summary>
    private double[] PerAxis(Setting setting, double[] values)
    {
        if (values.Length != 1 && values.Length != Grid.Length)
        {
            throw Names.Refuse(
                setting, $"the solution is {Wording.Shape(SolutionLayout.FrameShape)}. Give one value, or one for each of its axes.");
        }

        double[] ordered = SolutionLayout.IsColumnMajor ? [.. Enumerable.Reverse(values)] : values;
        return Names.Blame(setting, () => Guard.Spacings(ordered, Grid.Length));
    }
}
