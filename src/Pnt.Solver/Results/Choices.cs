namespace Pnt.Solver;

/// <summary>What holds for every frame of an inversion, whether it was given or chosen.</summary>
/// <param name="Prior">The prior, with its length.</param>
/// <param name="Solver">The settings of each solve, with the rule and the PSF's error.</param>
/// <param name="IsNoiseEstimated">Whether the size of the noise comes from the data.</param>
/// <param name="IsMeanFitted">Whether the prior mean does.</param>
/// <param name="Names">What the user calls the settings.</param>
internal sealed record Choices(Prior Prior, SolverOptions Solver, bool IsNoiseEstimated, bool IsMeanFitted, Vocabulary Names)
{
    public Recipe Recipe { get; init; } = Recipe.Plain;

    /// <summary>Whether each frame's noise and λ come from its periodogram.</summary>
    public bool IsSurveyed { get; init; }

    /// <inheritdoc cref="LearnedPrior.NoiseColor"/>
    public double NoiseColor { get; init; }

    /// <inheritdoc cref="LearnedPrior.Influence"/>
    public double Influence { get; init; }

    /// <summary>The settings that the automatic prior picked, itself among them.</summary>
    public Setting[] Picked { get; init; } = [];

    public bool IsAutomatic => Picked.Length > 0;

    /// <summary>The factor on a given noise that the data favour, if that came for free.</summary>
    public double? SuggestedNoiseScale { get; init; }

    /// <summary>For a scan under a prior that models no flaws, those of the frame that was learned on.</summary>
    public ScanFlaws? UnmodelledFlaws { get; init; }

    /// <summary>Whether these are only one channel's, and the others made their own.</summary>
    public bool IsOfOnePart { get; init; }

    /// <summary>Whether each step is a linearization of a nonlinear model.</summary>
    public bool IsNonlinear { get; init; }

    public string StepName => IsNonlinear ? "linearization" : "step";

    public Choices With(LearnedPrior learned) => this with
    {
        Prior = Prior.OfLearned(learned.Kernel, Recipe.Kind),
        Solver = Solver with { PsfError = learned.PsfError },
        NoiseColor = learned.NoiseColor,
        Influence = learned.Influence,
    };
}
