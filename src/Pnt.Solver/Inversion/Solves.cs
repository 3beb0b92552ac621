namespace Pnt.Solver;

/// <summary>The settings of the workspaces that a frame needs.</summary>
/// <param name="Main">Those of the solve that gives the solution.</param>
/// <param name="Estimating">Those of a rough solve that only asks the evidence, if one is needed.</param>
/// <param name="Sampling">Those of the posterior, if it is needed.</param>
internal sealed record Solves(SolverOptions Main, SolverOptions? Estimating, SolverOptions? Sampling)
{
    public int Count => 1 + (Estimating is null ? 0 : 1) + (Sampling is null ? 0 : 1);

    public static long LeastBytes(LinearOperator model, SolverOptions? options) =>
        options is null ? 0 : InverseSolver.LeastWorkspaceBytes(model.Rows, model.Columns, options);

    public long PosteriorBytes(LinearOperator model) => Sampling is null ? 0 : Posterior.LeastBytes(model.Rows, model.Columns, Sampling);

    /// <summary>The least that they need: together if they stay for later frames, and else in turn.</summary>
    public long LeastBytes(LinearOperator model, bool isRepeated)
    {
        long[] parts = [LeastBytes(model, Main), LeastBytes(model, Estimating), PosteriorBytes(model)];
        return isRepeated ? parts.Sum() : parts.Max();
    }
}
