namespace Pnt.Solver;

/// <summary>How the solve of one frame went, and what was chosen for it.</summary>
public readonly record struct FrameResult
{
    /// <summary>The status, λ, the steps and the misfit.</summary>
    public SolveResult Solve { get; internal init; }

    /// <summary>The number m of data that were not left out.</summary>
    public int ObservedCount
    {
        get => int.CreateSaturating(DataCount);
        internal init => DataCount = value;
    }

    /// <summary>The number of data that were left out as outliers: hot, dead or saturated, or in a border that does not fit.</summary>
    public int SetAsideCount { get; internal init; }

    /// <summary>The root mean square of the noise's standard deviations, as they were given or estimated.</summary>
    public double NoiseStd { get; internal init; }

    /// <summary>The prior mean, or null if it is not a constant. A prior that is not Gaussian reports that of its start.</summary>
    public double? PriorMean { get; internal init; }

    /// <summary>The correlation of the residual's neighbours. It is near 0 for a good fit.</summary>
    public double ResidualCorrelation { get; internal init; }

    /// <summary>Whether there is a solution, if only a last iterate. There is none when the noise that was given is wrong.</summary>
    public bool HasSolution => Solve.Status == SolveStatus.Converged ||
        (Solve.Iterations > 0 && Solve.Status is not (SolveStatus.NoiseTooSmall or SolveStatus.NoiseTooLarge));

    /// <summary>After <see cref="SolveStatus.NoiseTooSmall"/>, a noise that can be reached without fitting it; otherwise null.</summary>
    public double? ReachableNoiseStd => Solve.Status != SolveStatus.NoiseTooSmall ? null : Math.Max(
        NoiseStd * Math.Sqrt(Solve.LeastResidualSquared / (Math.Min(Solve.Tau, 1) * ObservedCount)),
        SuggestedNoiseStd ?? 0);

    /// <summary>The same as <see cref="ObservedCount"/>, which a cone that ranks share can outgrow.</summary>
    internal long DataCount { get; init; }

    /// <summary>The evidence's opinion of a noise that was given, if there was cause to ask for it.</summary>
    internal double? SuggestedNoiseStd { get; init; }

    /// <summary>What a scan's frame was found to have, and was modelled.</summary>
    internal ScanFlaws Flaws { get; init; }

    /// <summary>Whether its values can stand beside other frames'. The prior mean can, if it fits, as it does a blank slice.</summary>
    internal bool IsWorthKeeping => HasSolution || Solve.Status == SolveStatus.NoiseTooLarge;

    internal bool HasWarnings => WarningBits != 0;

    /// <summary>One bit for each kind of warning, so that a frame can be judged without allocating.</summary>
    private int WarningBits { get; init; }

    internal bool Has(WarningKind kind) => (WarningBits & (1 << (int)kind)) != 0;

    internal FrameResult With(WarningKind kind, bool applies) =>
        applies ? this with { WarningBits = WarningBits | (1 << (int)kind) } : this;
}
