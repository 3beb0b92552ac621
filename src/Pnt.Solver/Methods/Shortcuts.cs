namespace Pnt.Solver;

/// <summary>What a problem's structure offers in place of plain gen-GKB: a preconditioned search, and evidence without steps.</summary>
internal sealed class Shortcuts : IDisposable
{
    // Below this, a plain solve takes less time than building anything else.
    private const int FewestData = 512;

    private Shortcuts(PreconditionedSearch search) => Search = search;

    public PreconditionedSearch Search { get; }

    /// <summary>The search's preconditioner, if it is a blur's.</summary>
    public SpectralPreconditioner? Spectral { get; private init; }

    /// <summary>
    /// The memory of those that a model has, for a prior that is stationary; 0 if it has none or the options refuse them.
    /// </summary>
    public static long BytesFor(LinearOperator model, PriorForm? prior, SolverOptions options)
    {
        if (!IsSpectral(model, prior, options))
        {
            return 0;
        }

        BlurForm blur = model.Form!;
        Extent period = BlurTorus.PeriodFor(blur, prior);
        return SearchBytes(model, options) + SpectralPreconditioner.MostBytes(blur, period, model.TeamFor(options)) +
            (options.UsesEvidence ? Periodogram.MostBytes(period) : 0);
    }

    /// <summary>
    /// Those that fit in so many bytes, and what they take. The whitened model and its prior are widened for any PSF error.
    /// </summary>
    public static (Shortcuts? Shortcuts, long Bytes) Create(
        LinearOperator model,
        Covariance prior,
        (WhitenedModel Model, Covariance Prior) whitened,
        SolverOptions options,
        long room,
        WarmStart? warm = null)
    {
        NoiseModel noise = whitened.Model.Noise;
        bool isWanted = options is { Method: SolverMethod.PntAdaptive, Preconditioning: Preconditioning.Auto };
        if (isWanted && SearchBytes(model, options) <= room &&
            (model.CreatePreconditioner(prior, noise) ?? warm?.CreatePreconditioner()) is { } own)
        {
            return (new(new(whitened.Model, whitened.Prior, own)), SearchBytes(model, options));
        }

        long bytes = noise.IsIndependent ? BytesFor(model, prior.Form, options) : 0;
        if (bytes == 0 || bytes > room)
        {
            return (null, 0);
        }

        var spectrum = new DataSpectrum(model.Form!, prior.Form!, options.PsfError ?? 0, whitened.Model.Team);
        var preconditioner = new SpectralPreconditioner(spectrum, noise);
        return (new(new(whitened.Model, whitened.Prior, preconditioner)) { Spectral = preconditioner }, bytes);
    }

    public void Dispose() => Search.Dispose();

    private static long SearchBytes(LinearOperator model, SolverOptions options) =>
        PreconditionedSearch.BytesFor(model.Rows, (options.PsfError > 0 ? 2L : 1) * model.Columns);

    private static bool IsSpectral(LinearOperator model, PriorForm? prior, SolverOptions options)
    {
        if (options.Method != SolverMethod.PntAdaptive || options.KeepsToKrylov ||
            (model.Rows < FewestData && !options.AlwaysPreconditions))
        {
            return false;
        }

        // The evidence is the same with no preconditioner.
        return DataSpectrum.Exists(model.Form, prior) &&
            (options.Preconditioning == Preconditioning.Auto || (options.UsesEvidence && SpectralEvidence.Suits(model.Form!, prior!)));
    }
}
