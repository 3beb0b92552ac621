namespace Pnt.Solver;

/// <summary>What the evidence needs to know of the eigenvalues s of G = Ã N Ãᵀ.</summary>
internal interface ISpectrum
{
    /// <summary>γ = Σ λs / (1 + λs), the number of parameters that the data determine.</summary>
    double Influence(double lambda);
}
