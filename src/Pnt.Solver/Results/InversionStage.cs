namespace Pnt.Solver;

/// <summary>What an <see cref="Inversion"/> is doing. Later versions may add stages.</summary>
public enum InversionStage
{
    /// <summary>Learning the prior.</summary>
    Learning,

    /// <summary>Estimating the noise, for a rule that needs it beforehand.</summary>
    EstimatingNoise,

    /// <summary>Taking steps towards the solution.</summary>
    Solving,

    /// <summary>Finding error bars and samples.</summary>
    ErrorBars,

    /// <summary>A scan is being solved on coarser grids, for a start.</summary>
    CoarseGrids,
}
