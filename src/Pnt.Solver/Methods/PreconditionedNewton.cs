namespace Pnt.Solver;

/// <summary>
/// The default method for a problem that has <see cref="Shortcuts"/>. Each solve takes them where they pay, and leaves the rest to plain
/// gen-GKB: the evidence of data that are not stationary, and the verdict on a noise that may be too small.
/// </summary>
internal sealed class PreconditionedNewton : Method
{
    // A prior this much larger than the data's own variance is fitting the noise, or is far too smooth for the data.
    private const double SuspectLambda = 300;

    // When the evidence is settled, about this share of a plain solve is left.
    private const double ShareAfterEvidence = 0.65;

    // The evidence is held where a solve is forecast to take this share of the steps that it may.
    private const double AffordableShare = 0.3;

    private readonly KrylovMethod _plain;
    private readonly ChosenMultiplier? _chosen;
    private readonly PreconditionedSearch _search;
    private readonly Periodogram? _periodogram;
    private readonly SpectralEvidence? _spectralEvidence;
    private readonly NoiseModel _noise;
    private readonly Settings _settings;
    private readonly SolverOptions _options;
    private bool _canSearch;
    private bool _isSearching;
    private bool _hasSearched;
    private bool _isAwaitingEvidence;
    private (double Ratio, double NoiseVariance, bool IsLimited)? _measured;
    private ProjectedFit _fit;
    private double _noiseVariance;
    private double _mostLambda;
    private int _stepsBeforePlain;

    /// <summary>The chosen multiplier is the plain method itself, unless the rule is the discrepancy.</summary>
    public PreconditionedNewton(
        KrylovMethod plain, ChosenMultiplier? chosen, Shortcuts shortcuts, NoiseModel noise, Settings settings, SolverOptions options)
    {
        _plain = plain;
        _chosen = chosen;
        _search = shortcuts.Search;
        _noise = noise;
        _settings = settings;
        _options = options;
        if (options.UsesEvidence && shortcuts.Spectral is { } spectral &&
            SpectralEvidence.Suits(spectral.Spectrum.Space.Blur, spectral.Spectrum.Prior))
        {
            DataSpectrum spectrum = spectral.Spectrum;
            _periodogram = new(spectrum.Space, spectrum.Prior.Spacing, spectral.Ring.Scratch);
            _spectralEvidence = new(_periodogram, spectrum.Prior, spectrum.PsfError, settings);
        }
    }

    public override Span<double> RightHandSide => _plain.RightHandSide;

    public override double LeastMisfit => _hasSearched ? _fit.Misfit : _plain.LeastMisfit;

    public override bool AimsAtDiscrepancy => _chosen is null;

    public override double NoiseScale => _hasSearched ? Math.Sqrt(_noiseVariance) : _plain.NoiseScale;

    public override bool IsEvidenceLimited => _measured?.IsLimited ?? _plain.IsEvidenceLimited;

    public override Bidiagonalization? Process => _hasSearched ? null : _plain.Process;

    public override SolveStatus? Start(ReadOnlySpan<double> mean)
    {
        _isSearching = false;
        _hasSearched = false;
        _stepsBeforePlain = 0;
        _canSearch = _search.Preconditioner.TryBegin();
        _measured = MeasureEvidence();
        _isAwaitingEvidence = _options.UsesEvidence && _measured is null;
        _chosen?.Fix(_measured?.Ratio, _measured?.NoiseVariance ?? 1);
        if (_isAwaitingEvidence || !_canSearch)
        {
            return _plain.Start(mean);
        }

        double lambda = _measured?.Ratio ?? _settings.Lambda ?? _search.GuessLambda(RightHandSide);
        _mostLambda = SuspectLambda * lambda;
        if (AimsAtDiscrepancy)
        {
            lambda = _search.Preconditioner.Guess(RightHandSide, _settings.Target, _mostLambda) ?? lambda;
        }

        return TrySearch(lambda, plainShare: 1) ? null : _plain.Start(mean);
    }

    public override (SolveStatus? Status, Iteration? Iterate) Advance(int k)
    {
        if (!_isSearching)
        {
            return AdvancePlain(k);
        }

        _fit = _search.Step(RightHandSide, _settings.Tolerance, AimsAtDiscrepancy ? _settings.Target : null);
        _hasSearched = true;
        Iteration iterate = Describe(k);
        if (AimsAtDiscrepancy ? _settings.IsConverged(iterate) : iterate.ErrorBound <= _settings.Tolerance)
        {
            return (SolveStatus.Converged, iterate);
        }

        if (_search.IsStuck || (AimsAtDiscrepancy && _fit.Lambda > _mostLambda))
        {
            _isSearching = false;
            _stepsBeforePlain = k;
            return (_plain.Start(default), iterate);
        }

        return (null, iterate);
    }

    public override void CopySolution(Span<double> x)
    {
        if (_hasSearched)
        {
            _search.CopySolution(x);
        }
        else
        {
            _plain.CopySolution(x);
        }
    }

    public override void Dispose()
    {
        _plain.Dispose();
        _periodogram?.Dispose();
        _search.Dispose();
    }

    private (double Ratio, double NoiseVariance, bool IsLimited)? MeasureEvidence()
    {
        if (_spectralEvidence is null || !SpectralEvidence.Suits(_noise))
        {
            return null;
        }

        _periodogram!.Clear();
        _periodogram.Add(RightHandSide, _search.Scratch);
        if (!_spectralEvidence.TryWeigh(_noise.Scale))
        {
            return null;
        }

        // Where a rule for the margin leaves the preconditioner inexact, noise-free data would need more steps than there are.
        var best = _spectralEvidence.Best();
        double steps = _search.Preconditioner.Forecast(best.Ratio, SolverOptions.DefaultTolerance)!.Value.Steps;
        double excess = steps / (AffordableShare * Math.Max(_settings.MaxSteps, SolverOptions.DefaultMaxIterations));
        return excess > 1 && _settings.EstimatesNoise ? _spectralEvidence.Best(best.Ratio / (excess * excess)) : best;
    }

    private bool TrySearch(double lambda, double plainShare)
    {
        _isSearching = _options.Preconditioning == Preconditioning.Auto && lambda is > 0 and < double.PositiveInfinity &&
            (_options.AlwaysPreconditions || _search.Pays(lambda, _settings.Tolerance, plainShare));
        if (_isSearching)
        {
            _search.Start(RightHandSide, lambda);
        }

        return _isSearching;
    }

    private (SolveStatus? Status, Iteration? Iterate) AdvancePlain(int k)
    {
        _plain.Cancellation = Cancellation;
        _hasSearched = false;
        var (status, iterate) = _plain.Advance(k - _stepsBeforePlain);
        if (status is null && _isAwaitingEvidence && _canSearch && _plain.Evidence is { IsDone: true } evidence)
        {
            _isAwaitingEvidence = false;
            TrySearch(evidence.Ratio, ShareAfterEvidence);
        }

        return (status, iterate?.AtStep(k));
    }

    private Iteration Describe(int k)
    {
        if (_chosen is null)
        {
            _noiseVariance = 1;
            return _settings.Describe(k, _fit.Lambda, _fit.GradientNorm, _fit.SolutionNorm, _fit.Misfit);
        }

        _noiseVariance = _chosen.NoiseVarianceAt(_fit);
        return _chosen.Describe(k, _fit, _noiseVariance);
    }
}
