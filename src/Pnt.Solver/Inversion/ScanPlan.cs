namespace Pnt.Solver;

/// <summary>The settings of a scan that is reconstructed in passes or by back-projection, with their defaults worked out.</summary>
internal sealed class ScanPlan(Scan scan, ConeShare share, InversionOptions options, WorkerTeam team)
{
    // A block costs about as much as this many single slices.
    private const int FewestInBlock = 4;

    public Scan Scan => scan;

    /// <summary>The user's rows and slices that each rank has.</summary>
    public ConeShare Share => share;

    public Communicator Ranks => share.Ranks;

    public Coverage Coverage { get; } = new(scan.Degrees);

    public bool IsBackProjection => options.Solver.Method == SolverMethod.Fbp;

    public bool IsRobust => options.SetsOutliersAside ?? IsAutomatic;

    /// <summary>Null if that is left to the data.</summary>
    public bool? ModelsRings => options.ModelsRings ?? (IsBackProjection ? false : null);

    private bool IsAutomatic => options.Kind == PriorKind.Auto && !IsBackProjection;

    public static bool Suits(InversionOptions options, LinearOperator model) =>
        (options.Solver.Method == SolverMethod.Fbp || options.Kind is PriorKind.Auto or PriorKind.Edges) && model.Scan is not null &&
            Obstacle(options) is null;

    /// <summary>Refuses the settings that only such a scan has, if it cannot be had.</summary>
    public static void RequireSuitable(InversionOptions options, LinearOperator model)
    {
        Vocabulary names = options.Names;
        bool isBackProjection = options.Solver.Method == SolverMethod.Fbp;
        Setting? asking = isBackProjection ? Setting.Method
            : options.Kind == PriorKind.Edges ? Setting.Prior
            : options.ModelsRings == true ? Setting.Rings
            : null;
        if (asking is not { } setting)
        {
            return;
        }

        string? reason = model.Scan is null ? "it is for X-ray scans. Leave it out."
            : Obstacle(options) is { } obstacle ? $"it cannot be used with {names[obstacle]}. Leave out one of them."
            : isBackProjection && options.Prior is { } prior && prior != Prior.Smooth && prior != Prior.Auto
                ? $"it has no prior. Leave out {names[Setting.Prior]}."
            : !Suits(options, model) ? $"only the priors auto and edges estimate the gains. Give {names.With(Setting.Prior, "edges")}."
            : null;
        if (reason is not null)
        {
            throw names.Refuse(setting, reason);
        }
    }

    /// <summary>How many frames are solved together.</summary>
    public int LanesFor(int frames) => !scan.IsCone && (frames >= FewestInBlock || options.IsSlab) ? ScanLayout.Block : 1;

    public long BytesFor(int frames, double widening)
    {
        bool isBlock = LanesFor(frames) > 1;
        Scan grid = GridFor(widening);
        GridPart part = IsBackProjection ? BackProjection.PartOf(grid, isBlock, Ranks) : Level.PartOf(grid, isBlock, Ranks);
        long fetched = share.IsSplit ? sizeof(float) * (long)grid.Size * grid.Size * (share.OwnHeld.Count + ScanLayout.Block) : 0;
        return (IsBackProjection ? BackProjection.MostBytes(grid, isBlock, Ranks, team) : Ladder.MostBytes(grid, isBlock, Ranks, team)) +
            team.ThreadCount * Sinogram.BytesFor(scan.Views, scan.Detectors) + fetched +
            (options.NeedsPosterior ? ScanErrorBars.BytesFor(part.Layout, scan.Size * scan.Size * Math.Max(share.OwnHeld.Count, 1)) : 0);
    }

    public IReconstruction Create(int frames, double widening)
    {
        bool isBlock = LanesFor(frames) > 1;
        Scan grid = GridFor(widening);
        return IsBackProjection
            ? new BackProjection(grid, isBlock, (FirstDetector(grid), scan.Detectors), Ranks, team)
            : new Ladder(grid, isBlock, Coverage.IsLimited || widening > 1, options.Solver.Tolerance, Ranks, team);
    }

    /// <summary>Where the measured detectors begin among a grid's.</summary>
    public int FirstDetector(Scan grid) => (int)Math.Round(grid.Centre - scan.Centre);

    public Choices Choose(Plan plan, ReadOnlySpan<double> data, FrameLayout layout)
    {
        // Data that are mostly negative are no attenuation, but a difference or a phase.
        ScanSurvey survey = ScanSurvey.Of(plan, data, layout.MiddleFrame)!.Value;
        var bounds = options.Bounds ?? (IsAutomatic && !survey.IsSigned ? (0, double.PositiveInfinity) : Recipe.Unbounded);
        (Setting Setting, bool IsOpen)[] settings =
        [
            (Setting.Prior, true),
            (Setting.Bounds, options.Bounds is null),
            (Setting.Outliers, options.SetsOutliersAside is null),
        ];
        Prior prior = IsBackProjection ? Prior.None : Prior.OfLearned(CovarianceKernel.Exponential(survey.Length), PriorKind.Edges);
        return new(
            prior, options.Solver with { Team = team, ScalesWithNoise = true }, !options.HasNoise, IsMeanFitted: false, options.Names)
        {
            Recipe = new(PriorKind.Edges, NoiseLaw.Gaussian, bounds, IsRobust),
            Picked = [.. settings.Where(entry => IsAutomatic && entry.IsOpen).Select(entry => entry.Setting)],
        };
    }

    /// <summary>A setting that only the general solvers have.</summary>
    private static Setting? Obstacle(InversionOptions options) => options switch
    {
        { NoiseCovariance.IsEmpty: false } => Setting.NoiseCov,
        { Noise.IsPoisson: true } => Setting.Noise,
        { PriorMean.IsGiven: true } => Setting.PriorMean,
        { Solver.Rule: not null } or { Solver.Tau: not null } => Setting.Rule,
        { Grid: not null } or { Channels: > 1 } => Setting.Grid,
        _ => null,
    };

    private Scan GridFor(double widening) => IsBackProjection ? ScanGrid.Shown(scan, Coverage) : ScanGrid.Whole(scan, Coverage, widening);
}
