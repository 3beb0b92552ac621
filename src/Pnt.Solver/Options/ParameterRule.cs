namespace Pnt.Solver;

/// <summary>How λ is chosen.</summary>
public enum ParameterRule
{
    /// <summary>The discrepancy principle: fit the data to τ times their noise. It needs the size of the noise.</summary>
    Discrepancy,

    /// <summary>The greatest marginal likelihood. It can estimate the size of the noise along with λ.</summary>
    Evidence,
}
