namespace Pnt.Solver;

/// <summary>The solve for a λ that is given, or that the evidence chooses on the way. No discrepancy target is involved.</summary>
internal sealed class ChosenMultiplier : KrylovMethod
{
    private readonly EvidenceSearch? _search;
    private (double Ratio, double NoiseVariance)? _fixed;
    private double _ratio;
    private double _noiseVariance;

    /// <summary>Without probes, λ and the noise must both be given.</summary>
    public ChosenMultiplier(Bidiagonalization process, ProbedSpectrum? probes, Settings settings)
        : base(process, settings) => _search = probes is null ? null : new(process, Projected, probes, settings);

    public override bool AimsAtDiscrepancy => false;

    public override double NoiseScale => Math.Sqrt(_noiseVariance);

    public override EvidenceSearch? Evidence => _fixed is null ? _search : null;

    /// <summary>Takes t = λ/σ² and σ² for the next solves from elsewhere, or with no t searches for them again.</summary>
    public void Fix(double? ratio, double noiseVariance) => _fixed = ratio is { } t ? (t, noiseVariance) : null;

    public double NoiseVarianceAt(in ProjectedFit fit) => _fixed?.NoiseVariance ?? _search?.Likelihood.NoiseVariance(fit) ?? 1;

    /// <summary>The record of a fit at t, in the norm of the scaled noise.</summary>
    public Iteration Describe(int k, in ProjectedFit fit, double noiseVariance)
    {
        double merit = noiseVariance * fit.GradientNorm * fit.GradientNorm / 2;
        return new(k, Settings.Lambda ?? fit.Lambda * noiseVariance, merit, fit.Misfit / noiseVariance, fit.ErrorBound);
    }

    public override SolveStatus? Start(ReadOnlySpan<double> mean)
    {
        _noiseVariance = 1;

        // Data that the model cannot see at all leave the prior mean as the exact answer.
        if (base.Start(mean) is not null)
        {
            return SolveStatus.Converged;
        }

        Evidence?.Start();
        return null;
    }

    public override void CopySolution(Span<double> x)
    {
        Projected.Solve(_ratio, Y);
        base.CopySolution(x);
    }

    protected override (SolveStatus? Status, Iteration? Iterate) Update(int k)
    {
        if (Evidence is { IsDone: false } search)
        {
            search.Advance(k, Cancellation);
        }

        _ratio = _fixed?.Ratio ?? _search?.Ratio ?? Settings.Lambda!.Value;
        ProjectedFit fit = Projected.Fit(_ratio);
        _noiseVariance = NoiseVarianceAt(fit);
        Iteration iterate = Describe(k, fit, _noiseVariance);
        SolveStatus? status = Evidence is { IsDone: false } || Cancellation.IsCancellationRequested ? null
            : iterate.ErrorBound <= Settings.Tolerance ? SolveStatus.Converged
            : iterate.ErrorBound < Settings.Rounding ? SolveStatus.Stalled
            : null;
        return (status, iterate);
    }

    public override void Dispose()
    {
        _search?.Dispose();
        base.Dispose();
    }
}
