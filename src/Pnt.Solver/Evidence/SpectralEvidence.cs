namespace Pnt.Solver;

/// <summary>
/// Finds t = λ/σ² and σ from one periodogram, for a large blur with white noise and a stationary prior. It takes no steps.
/// </summary>
internal sealed class SpectralEvidence
{
    // Past this t‖G‖, rounding keeps a solve from its tolerance.
    private const double MostSignal = 1e11;

    private readonly Periodogram _periodogram;
    private readonly BinnedSpectrum _spectrum;
    private readonly MarginalLikelihood _likelihood;
    private readonly Settings _settings;

    /// <summary>The periodogram stays the caller's, who fills it with whitened data.</summary>
    public SpectralEvidence(Periodogram periodogram, PriorForm prior, double psfError, Settings settings, double noiseColor = 0)
    {
        _periodogram = periodogram;
        _settings = settings;
        _spectrum = new(periodogram);
        _spectrum.Expect(prior, psfError, noiseColor);
        _likelihood = new(_spectrum, settings);
    }

    /// <inheritdoc cref="BinnedSpectrum.NoisePower"/>
    public double NoisePower => _spectrum.NoisePower;

    public static bool Suits(BlurForm blur, PriorForm prior) => Periodogram.Suits(blur) && prior.IsSpectrumKnown;

    public static bool Suits(NoiseModel noise) => noise.IsIndependent && noise.Weights.IsEmpty;

    /// <summary>Takes the weight that whitened the data. Returns false if they have nothing to go by.</summary>
    public bool TryWeigh(double weight)
    {
        _settings.ObservedCount = _periodogram.DataCount;
        _spectrum.Precision = weight * weight;
        return _spectrum.Largest > 0 && _spectrum.DataSquared > 0;
    }

    /// <inheritdoc cref="BinnedSpectrum.NoiseExcess"/>
    public double NoiseExcess(double ratio, double psfError) => _spectrum.NoiseExcess(ratio, psfError);

    /// <summary>The best t up to a limit, its σ², and whether the evidence wanted more.</summary>
    public (double Ratio, double NoiseVariance, bool IsLimited) Best(double limit = double.PositiveInfinity)
    {
        limit = Math.Min(limit, MostSignal / _spectrum.Largest);
        double ratio = _likelihood.Best(_spectrum, limit);
        return (ratio, _likelihood.NoiseVariance(_spectrum.Fit(ratio)), ratio >= 0.99 * limit);
    }
}
