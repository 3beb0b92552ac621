namespace Pnt.Solver;

/// <summary>The families of priors. Those that are not Gaussian start from the answer of one that is.</summary>
internal enum PriorKind
{
    Gaussian,
    Auto,
    TotalVariation,
    Sparse,
    Patches,
    Roughness,
    Edges,
}
