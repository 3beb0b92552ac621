namespace Pnt.Solver;

/// <summary>What a frame's data and periodogram settle without a solve: the noise's law, the family of the prior, and the bounds.</summary>
internal sealed class RecipeChoice(Plan plan, SolverOptions solving)
{
    private InversionOptions Options => plan.Options;

    private bool IsAutomatic => Options.Kind == PriorKind.Auto;

    /// <summary>The sieve has a frame with its background.</summary>
    public NoiseLaw LawOf(Sieve sieve)
    {
        bool isOpen = IsAutomatic && Options is { Noise: null, HasNoise: false } && plan.Model.Form is not null;
        return isOpen || Options.Noise is { IsComplete: false }
            ? CountLaw.Fit(sieve.MeasureNoise(), Options.Noise, sieve.Step)
            : Options.Noise ?? NoiseLaw.Gaussian;
    }

    /// <summary>Any survey has the sieve's frame in it. Unless the plan is surveyed, the Gaussian prior is still to be learned.</summary>
    public Choices Choose(ReadOnlySpan<double> data, Sieve sieve, NoiseLaw law, Survey? survey)
    {
        SpectralSearch? search = plan.LearnsPrior ? survey?.Search(plan.Learning(solving)) : null;
        LearnedPrior? learned = search?.Learn(Options.Prior?.Family, plan.PsfError, mayWrap: true);
        if (Options.Noise is null && law is { IsPoisson: true } and not { Offset: 0, Read: 0 } && learned is not null &&
            CountLaw.IsOnlyDetail(sieve.MeasureNoise(), learned.NoiseScale * learned.NoiseScale))
        {
            law = NoiseLaw.Gaussian;
        }

        PriorKind kind = IsAutomatic ? Pick(sieve, learned, law) : Options.Kind;
        kind = IsAutomatic && kind == PriorKind.Roughness && IsGrainyPhotograph(sieve, search!, learned!, law) ? PriorKind.Patches : kind;
        bool isSurveyed = plan.IsSurveyed(kind) && !plan.NeedsNoGaussian;
        learned = learned is not null && isSurveyed ? Refine(search!, learned, kind) : learned;

        // Counts are independent, so coloured noise or an error of the PSF outweighs them. A smooth scene gains little by their weights.
        bool ignoresCounts =
            kind == PriorKind.Gaussian || (kind != PriorKind.Roughness && learned is { NoiseColor: > 0 } or { PsfError: > 0 });
        bool mayBeLight = IsAutomatic && (kind != PriorKind.Gaussian || law.IsPoisson);
        bool isNoiseEstimated = plan.IsNoiseEstimated && Options.Noise is not { IsPoisson: true, IsComplete: true };
        bool checksNoise = Options is { HasRecipe: true, TrustsNoise: false } && !plan.IsNoiseEstimated && isSurveyed;
        law = Options.Noise is null && ignoresCounts ? NoiseLaw.Gaussian : law;

        // A solve estimates a factor on the counts' own noise, which the data's rounding does not bound.
        SolverOptions solver = law.IsPoisson && !isSurveyed ? solving with { LeastNoiseScale = 0 } : solving;
        Choices choices = new(Options.Prior!, solver, isNoiseEstimated, plan.IsMeanFitted, plan.Names)
        {
            Recipe = new(
                kind,
                law,
                Options.Bounds ?? (mayBeLight && IsLight(Options.Digest ?? data) ? (0, double.PositiveInfinity) : Recipe.Unbounded),
                plan.IsRobust)
            {
                Step = sieve.Step,
                NoiseShare = kind == PriorKind.Roughness ? NoiseShareOf(sieve) : 0,
            },
            IsSurveyed = isSurveyed,
            Picked = [.. PickedSettings()],
            SuggestedNoiseScale = checksNoise ? learned?.NoiseScale : null,
        };
        return plan.LearnsPrior && isSurveyed
            ? choices.With(learned ?? new(Options.Prior?.Family?.WithLength(1) ?? CovarianceKernel.Exponential(1), 0))
            : choices;
    }

    private static double NoiseShareOf(Sieve sieve)
    {
        var bins = sieve.MeasureNoise().Bins.ToArray();
        double variance = bins.Sum(bin => bin.Count * bin.Variance) / bins.Sum(bin => bin.Count);
        double share = Math.Sqrt(variance / SceneTraits.Moments(sieve.Values).Variance);
        return double.IsFinite(share) ? share : 0;
    }

    /// <summary>A mean that is given is a Gaussian prior's, and the roughness prior has no place for correlated noise.</summary>
    private PriorKind Pick(Sieve sieve, LearnedPrior? learned, NoiseLaw law)
    {
        if (learned is null || Options.PriorMean.IsGiven)
        {
            return PriorKind.Gaussian;
        }

        bool isThin = plan.Model.Form is { } blur && blur.Frame.Planes < blur.Stencil.Shape.Planes && plan.IsSurveyed(PriorKind.Roughness);
        PriorKind kind = AutoPrior.Pick(sieve.Frame, sieve.Values, learned, plan.Spacing.Min(), law, isThin && IsLight(sieve.Values));
        return kind == PriorKind.Roughness && !Options.NoiseCovariance.IsEmpty ? PriorKind.Gaussian : kind;
    }

    /// <summary>Coloured noise flattens a photograph's spectrum as point sources would, and passes for an error of the PSF.</summary>
    private bool IsGrainyPhotograph(Sieve sieve, SpectralSearch search, LearnedPrior white, NoiseLaw law) =>
        white.PsfError > 0 && plan.IsNoiseEstimated && !law.IsPoisson &&
            search.LearnColor(white, plan.PsfError) is { NoiseColor: > 0 } colored && Pick(sieve, colored, law) == PriorKind.Patches;

    /// <summary>
    /// A stationary prior mistakes point sources and flat cells for an error of the PSF. A photograph's noise may have a colour.
    /// </summary>
    private LearnedPrior Refine(SpectralSearch search, LearnedPrior learned, PriorKind kind) => kind switch
    {
        PriorKind.Roughness when plan.PsfError is null && learned.PsfError > 0 => search.Learn(null, psfError: 0, mayWrap: true),
        PriorKind.Patches or PriorKind.TotalVariation when plan.IsNoiseEstimated && Options.Noise is not { IsPoisson: true } =>
            search.LearnColor(learned, plan.PsfError),
        _ => learned,
    };

    /// <summary>Light is never negative, and data that are not either show that they measure it from 0.</summary>
    private bool IsLight(ReadOnlySpan<double> data) =>
        plan.Model.Form is { } blur && !Options.Background.IsGiven && Finite.Range(blur.Stencil.Taps).Low >= 0 &&
            Finite.Range(data).Low >= 0;

    private IEnumerable<Setting> PickedSettings()
    {
        (Setting Setting, bool IsOpen)[] settings =
            [(Setting.Prior, true), (Setting.Bounds, Options.Bounds is null), (Setting.Outliers, Options.SetsOutliersAside is null)];
        return settings.Where(entry => IsAutomatic && entry.IsOpen).Select(entry => entry.Setting);
    }
}
