namespace Pnt.Solver;

/// <summary>The solve for a λ that is given, or that the evidence chooses on the way. No discrepancy target is involved.</summary>
internal sealed class ChosenMultiplier : KrylovMethod
{
    private readonly EvidenceSearch? _search;
    private double _ratio;
    private double _noiseVariance;

    /// <summary>Without probes, λ and the noise must both be given.</summary>
    public ChosenMultiplier(Bidiagonalization process, ProbedSpectrum? probes, Settings settings)
        : base(process, settings) => _search = probes is null ? null : new(process, Projected, probes, settings);

    public override bool AimsAtDiscrepancy => false;

    public override double NoiseScale => Math.Sqrt(_noiseVariance);

    public override EvidenceSearch? Evidence => _search;

    public override SolveStatus? Start(ReadOnlySpan<double> mean)
    {
        _noiseVariance = 1;

        // Data that the model cannot see at all leave the prior mean as the exact answer.
        if (base.Start(mean) is not null)
        {
            return SolveStatus.Converged;
        }

        _search?.Start();
        return null;
    }

    public override void CopySolution(Span<double> x)
    {
        Projected.Solve(_ratio, Y);
        base.CopySolution(x);
    }

    protected override (SolveStatus? Status, Iteration? Iterate) Update(int k)
    {
        if (_search is { IsDone: false })
        {
            _search.Advance(k, Cancellation);
        }

        _ratio = _search?.Ratio ?? Settings.Lambda!.Value;
        ProjectedFit fit = Projected.Fit(_ratio);
        _noiseVariance = _search?.Likelihood.NoiseVariance(fit) ?? 1;
        double merit = _noiseVariance * fit.GradientNorm * fit.GradientNorm / 2;
        Iteration iterate = new(k, Settings.Lambda ?? _ratio * _noiseVariance, merit, fit.Misfit / _noiseVariance, fit.ErrorBound);
        SolveStatus? status = _search is { IsDone: false } || Cancellation.IsCancellationRequested ? null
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
