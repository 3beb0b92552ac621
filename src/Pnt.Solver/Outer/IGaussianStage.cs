namespace Pnt.Solver;

/// <summary>The Gaussian solver that the outer loops call, with the prior and the mean of the frame in hand.</summary>
internal interface IGaussianStage
{
    /// <summary>It suits the latest solve's prior and noise, and stays the stage's.</summary>
    BoundSearch BoundSearch { get; }

    /// <summary>Solves for a frame's weights and a λ, and brings its prediction up to date.</summary>
    SolveResult Solve(Estimate frame, double lambda, double tolerance, CancellationToken cancellationToken);
}
