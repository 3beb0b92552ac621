namespace Pnt.Solver;

/// <summary>What holds for every frame of an inversion, whether it was given or chosen.</summary>
/// <param name="Prior">The prior, with its length.</param>
/// <param name="Solver">The settings of each solve, with the rule and the PSF's error.</param>
/// <param name="IsNoiseEstimated">Whether the size of the noise comes from the data.</param>
/// <param name="IsMeanFitted">Whether the prior mean does.</param>
/// <param name="Names">What the user calls the settings.</param>
internal sealed record Choices(Prior Prior, SolverOptions Solver, bool IsNoiseEstimated, bool IsMeanFitted, Vocabulary Names);
