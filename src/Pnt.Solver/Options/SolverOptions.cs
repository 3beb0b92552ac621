namespace Pnt.Solver;

/// <summary>The settings of an <see cref="InverseSolver"/>. The defaults suit most problems.</summary>
public sealed record SolverOptions
{
    /// <summary>The largest <see cref="MaxIterations"/>.</summary>
    internal const int IterationLimit = 1_000_000;

    internal const double DefaultTolerance = 1e-4;
    internal const int DefaultMaxIterations = 10_000;

    /// <summary>The iteration. The default is <see cref="SolverMethod.PntAdaptive"/>.</summary>
    public SolverMethod Method { get; init; }

    /// <summary>
    /// How λ is chosen, unless <see cref="FixedLambda"/> fixes it. The default is the discrepancy principle, or the evidence when the
    /// noise is estimated. Only the default method has the evidence.
    /// </summary>
    public ParameterRule? Rule { get; init; }

    /// <summary>A fixed λ = 1/μ, for the default method. It takes the place of a rule.</summary>
    public double? FixedLambda { get; init; }

    /// <summary>Whether the noise is known only up to a factor, which the evidence finds: <see cref="SolveResult.NoiseScale"/>.</summary>
    public bool EstimatesNoise { get; init; }

    /// <summary>The least factor that an estimate of the noise may give, such as 1/√12 for data rounded to whole numbers.</summary>
    public double LeastNoiseScale { get; init; }

    /// <summary>
    /// For a blur and the default method, how far the PSF's frequency response may be off, such as 0.06.
    /// What that adds to the data counts as noise. By default a solve takes 0, and <see cref="Tuning.LearnPrior"/> learns it.
    /// </summary>
    public double? PsfError { get; init; }

    /// <summary>Whether the default method may use a preconditioner. By default it does where that is cheaper.</summary>
    public Preconditioning Preconditioning { get; init; }

    /// <summary>Picks the random probes of the evidence and the samples of the posterior. The default is 0.</summary>
    public int Seed { get; init; }

    /// <summary>
    /// The safety factor of the discrepancy target ‖Ax − b‖² = τm. The default, 1 + 3√(2/m), is three standard deviations of
    /// an honest noise draw.
    /// </summary>
    public double? Tau { get; init; }

    /// <summary>The relative error at which to stop, between 0 and 1. The default is 1e-4.</summary>
    public double Tolerance { get; init; } = DefaultTolerance;

    /// <summary>The most steps to take, up to a million. The default is 10,000.</summary>
    public int MaxIterations { get; init; } = DefaultMaxIterations;

    /// <summary>The first λ of the paper's methods. The default is 0.1. The default method needs none.</summary>
    public double InitialLambda { get; init; } = 0.1;

    /// <summary>For <see cref="SolverMethod.PntMd"/>, the step k₀ of its first Newton update. The default is 10.</summary>
    public int FirstStep { get; init; } = 10;

    /// <summary>
    /// For <see cref="SolverMethod.TikhonovOptimal"/>, the true solution. NaN entries are ignored. It is read at each solve.
    /// </summary>
    public ReadOnlyMemory<double> Truth { get; init; }

    /// <summary>
    /// The most bytes that the solver's workspace may take. By default it takes up to 1 GiB more than it must. Basis vectors that
    /// do not fit are computed twice, so a tight limit at most doubles the work of a step.
    /// </summary>
    public long? MemoryLimit { get; init; }

    /// <summary>The threads for the solver's own vector work; by default those of a built-in model, and else the shared team.</summary>
    public WorkerTeam? Team { get; init; }

    internal Reorthogonalization Reorthogonalization { get; init; }

    /// <summary>Uses a preconditioner even where it does not pay, to test it on small problems.</summary>
    internal bool AlwaysPreconditions { get; init; }

    /// <summary>Whether a kernel that is learned may wrap round.</summary>
    internal bool MayWrap { get; init; }

    /// <summary>Uses no spectrum, not even for the evidence.</summary>
    internal bool KeepsToKrylov { get; init; }

    /// <summary>Keeps the hybrid method going past its stopping rule, to study what it would do.</summary>
    internal bool IgnoresHybridStop { get; init; }

    /// <summary>The evidence's number of probes, where trials must all have the same.</summary>
    internal int? ProbeCount { get; init; }

    internal int MostBasisVectors { get; init; } = int.MaxValue;

    /// <summary>Whether a prior's weight is set in proportion to the noise, as a scan's is.</summary>
    internal bool ScalesWithNoise { get; init; }

    internal bool UsesEvidence => EstimatesNoise || Rule == ParameterRule.Evidence;

    internal bool AimsAtDiscrepancy => !UsesEvidence && FixedLambda is null;

    internal void Validate()
    {
        ValidateRule();
        Guard.Positive(Tau ?? 1, nameof(Tau));
        Guard.Positive(InitialLambda);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(Guard.Positive(Tolerance), 1, nameof(Tolerance));
        ArgumentOutOfRangeException.ThrowIfLessThan(MaxIterations, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(MaxIterations, IterationLimit);
        ArgumentOutOfRangeException.ThrowIfLessThan(FirstStep, 1);
        if (Method == SolverMethod.PntMd && FirstStep > MaxIterations)
        {
            throw new ArgumentOutOfRangeException(nameof(FirstStep), $"The first step, {FirstStep}, is past the limit of {MaxIterations}.");
        }

        if (!Enum.IsDefined(Method))
        {
            throw new ArgumentOutOfRangeException(nameof(Method));
        }

        if (!Enum.IsDefined(Preconditioning))
        {
            throw new ArgumentOutOfRangeException(nameof(Preconditioning));
        }
    }

    private void ValidateRule()
    {
        Guard.Positive(FixedLambda ?? 1, nameof(FixedLambda));
        Guard.Positive(LeastNoiseScale == 0 ? 1 : LeastNoiseScale, nameof(LeastNoiseScale));
        Guard.Positive(PsfError is null or 0 ? 1 : PsfError.Value, nameof(PsfError));
        string? conflict = Rule is { } rule && !Enum.IsDefined(rule) ? $"There is no rule {rule}."
            : Rule is not null && FixedLambda is not null ? "A fixed λ takes the place of a rule. Give one of them."
            : Rule == ParameterRule.Discrepancy && EstimatesNoise ? "The discrepancy principle needs the noise. Use the evidence."
            : Method != SolverMethod.PntAdaptive && (!AimsAtDiscrepancy || PsfError > 0)
                ? "Only the default method, pnt-adaptive, has the evidence, a fixed λ and a PSF error."
            : null;
        if (conflict is not null)
        {
            throw new ArgumentException(conflict, nameof(Rule));
        }
    }
}
