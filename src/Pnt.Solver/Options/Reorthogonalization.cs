namespace Pnt.Solver;

/// <summary>How the Krylov basis is kept orthogonal. It changes the number of steps and their cost, not the answer.</summary>
internal enum Reorthogonalization
{
    /// <summary>As much as pays for the default method, and fully for the paper's methods.</summary>
    Automatic,

    /// <summary>At every step, as long as the basis fits in memory.</summary>
    Full,

    /// <summary>Never.</summary>
    None,
}
