namespace Pnt.Solver;

internal static class MethodCatalog
{
    public static Method Create(WhitenedModel model, Covariance prior, SolverOptions options, Settings settings, Workspace workspace)
    {
        // The paper's methods follow its iterates, which takes a basis that is orthogonal to rounding.
        bool isAsPublished = options.Method != SolverMethod.PntAdaptive && options.Reorthogonalization == Reorthogonalization.Automatic;
        Reorthogonalization policy = isAsPublished ? Reorthogonalization.Full : options.Reorthogonalization;
        var process = new Bidiagonalization(model, prior, settings.MaxSteps, workspace.BasisCapacity, policy);
        return options.Method == SolverMethod.Pnt ? new ProjectedNewton(process, settings, 1) : new AdaptiveNewton(process, settings);
    }
}
