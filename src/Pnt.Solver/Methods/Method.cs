namespace Pnt.Solver;

/// <summary>An iteration towards the pair (x, λ) for whitened data. The solver drives it, a step at a time.</summary>
internal abstract class Method : IDisposable
{
    /// <summary>Where to put the whitened data, less the prior mean's, before <see cref="Start"/>.</summary>
    public abstract Span<double> RightHandSide { get; }

    /// <summary>The least misfit that any x has been seen to reach.</summary>
    public abstract double LeastMisfit { get; }

    /// <summary>Whether λ is chosen to meet the discrepancy target, so that the size of the noise matters.</summary>
    public virtual bool AimsAtDiscrepancy => true;

    /// <summary>The factor on the given noise that the latest iterate is reckoned in.</summary>
    public virtual double NoiseScale => 1;

    /// <summary>The search for λ or the noise, if the evidence chooses either.</summary>
    public virtual EvidenceSearch? Evidence => null;

    /// <summary>Whether the evidence wanted a larger λ than a solve can reach.</summary>
    public virtual bool IsEvidenceLimited => Evidence is { IsLimited: true };

    /// <summary>The gen-GKB that gave the latest iterate, if one did.</summary>
    public virtual Bidiagonalization? Process => null;

    /// <summary>For a method whose step can be long.</summary>
    public CancellationToken Cancellation { get; set; }

    /// <summary>Prepares a run, for a prior mean that may be empty. Returns a status if there is already nothing to do.</summary>
    public abstract SolveStatus? Start(ReadOnlySpan<double> mean);

    /// <summary>Takes step k, from 1. Returns a status to stop with, and the new iterate unless the step made none.</summary>
    public abstract (SolveStatus? Status, Iteration? Iterate) Advance(int k);

    /// <summary>Writes the latest iterate, without the prior mean. The run can go on afterwards.</summary>
    public abstract void CopySolution(Span<double> x);

    public abstract void Dispose();
}
