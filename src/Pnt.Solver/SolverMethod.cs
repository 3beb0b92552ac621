namespace Pnt.Solver;

/// <summary>The iteration that finds the solution and λ.</summary>
public enum SolverMethod
{
    /// <summary>The projected Newton method, with the projected equations solved at each step. It does not depend on units.</summary>
    PntAdaptive,

    /// <summary>The projected Newton method exactly as published. It needs A, b and the prior to be of moderate scale.</summary>
    Pnt,
}
