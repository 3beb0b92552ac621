namespace Pnt.Solver;

/// <summary>The settings of an <see cref="InverseSolver"/>. The defaults suit most problems.</summary>
public sealed record SolverOptions
{
    /// <summary>The largest <see cref="MaxIterations"/>.</summary>
    public const int IterationLimit = 1_000_000;

    /// <summary>The iteration. The default is <see cref="SolverMethod.PntAdaptive"/>.</summary>
    public SolverMethod Method { get; init; }

    /// <summary>
    /// The safety factor of the discrepancy target ‖Ax − b‖² = τm. The default, 1 + 3√(2/m), is three standard deviations of
    /// an honest noise draw.
    /// </summary>
    public double? Tau { get; init; }

    /// <summary>The relative error at which to stop, between 0 and 1. The default is 1e-4.</summary>
    public double Tolerance { get; init; } = 1e-4;

    /// <summary>The most steps to take. The default is 10,000.</summary>
    public int MaxIterations { get; init; } = 10_000;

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

    /// <summary>The threads for the solver's own vector work; by default the shared team.</summary>
    public WorkerTeam? Team { get; init; }

    internal Reorthogonalization Reorthogonalization { get; init; }

    /// <summary>Keeps the hybrid method going past its stopping rule, to study what it would do.</summary>
    internal bool IgnoresHybridStop { get; init; }

    internal void Validate()
    {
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
    }
}
