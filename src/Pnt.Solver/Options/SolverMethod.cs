namespace Pnt.Solver;

/// <summary>The iteration that finds the solution and λ.</summary>
public enum SolverMethod
{
    /// <summary>The projected Newton method, with the projected equations solved at each step. It does not depend on units.</summary>
    PntAdaptive,

    /// <summary>The projected Newton method exactly as published. It needs A, b and the prior to be of moderate scale.</summary>
    Pnt,

    /// <summary>The published method, with its first update put off until <see cref="SolverOptions.FirstStep"/>.</summary>
    PntMd,

    /// <summary>The published method on the problem transformed by the prior's Cholesky factor. A dense method.</summary>
    ChPnt,

    /// <summary>Newton's method on the full Lagrange equations, each step by a direct solve. A dense method.</summary>
    Newton,

    /// <summary>Newton's method on the full Lagrange equations, each step by MINRES. A dense method.</summary>
    NewtonMinres,

    /// <summary>Chung and Saibaba's hybrid method: λ by adaptive weighted cross-validation, with its own stopping rule.</summary>
    GenHyb,

    /// <summary>The hybrid method with plain generalized cross-validation.</summary>
    GenHybGcv,

    /// <summary>The discrepancy principle by direct solves, with no Krylov space. A dense method.</summary>
    TikhonovDiscrepancy,

    /// <summary>The λ of least error against <see cref="SolverOptions.Truth"/>, by direct solves. A dense method.</summary>
    TikhonovOptimal,

    /// <summary>
    /// For an <see cref="Inversion"/> of an X-ray scan: filtered back-projection, or Feldkamp's for a cone. It has no prior.
    /// </summary>
    Fbp,
}
