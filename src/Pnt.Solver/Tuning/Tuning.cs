namespace Pnt.Solver;

/// <summary>Chooses from the data what a user would otherwise have to know, and checks a fit. These calls allocate.</summary>
public static class Tuning
{
    // In grid points. The noise estimate hardly depends on it, and a short length takes few steps.
    private const double NoiseCheckLength = 4;

    /// <summary>
    /// The constant solution that fits the data best, to serve as the prior's mean. It is 0 if the model cannot see a constant, or
    /// if there are fewer than 16 data or unknowns.
    /// </summary>
    /// <param name="model">The forward model A.</param>
    /// <param name="noise">The noise, whose overall size does not matter.</param>
    /// <param name="data">The data b.</param>
    public static double ConstantMean(LinearOperator model, NoiseModel noise, ReadOnlySpan<double> data)
    {
        Agreement.Require(model, noise, data);
        using var whitened = new WhitenedModel(model, noise, CallingThread.Team);
        return ConstantFit.Find(whitened, data, new double[model.Columns], new double[model.Rows], new double[model.Rows]);
    }

    /// <summary>
    /// The standard deviation that rounding to equal levels has put into data, for <see cref="SolverOptions.LeastNoiseScale"/>.
    /// </summary>
    /// <param name="data">The data. NaN values are passed over.</param>
    /// <returns>The distance between the levels over √12, or 0 if the data show none.</returns>
    public static double RoundingNoise(ReadOnlySpan<double> data) => Quantization.StepOf(data) / Math.Sqrt(12);

    /// <summary>
    /// Chooses a kernel's length by the evidence, and for a blur also the error of its PSF. A large blur with white noise is learned
    /// from its periodogram. Any other problem is learned by steps, on an excerpt if it is large, and may then get a shorter length
    /// than the evidence's best, since steps grow with the length.
    /// </summary>
    /// <param name="model">The forward model A.</param>
    /// <param name="noise">The noise. The result hardly depends on its overall size.</param>
    /// <param name="data">The data b.</param>
    /// <param name="shape">The grid of the unknowns.</param>
    /// <param name="priorMean">The prior's mean, one value for each unknown. The default is zero.</param>
    /// <param name="family">
    /// The kind of kernel, whose own length is ignored. By default it is Matérn, and its smoothness is learned too.
    /// </param>
    /// <param name="spacing">The distance between grid points: one, or one for each axis. The default is 1.</param>
    /// <param name="options">The settings of the solve to come. A PSF error that they give is kept.</param>
    /// <param name="cancellationToken">Stops the search, which then returns the best that it has seen.</param>
    public static LearnedPrior LearnPrior(
        LinearOperator model,
        NoiseModel noise,
        ReadOnlySpan<double> data,
        ReadOnlySpan<int> shape,
        ReadOnlySpan<double> priorMean = default,
        CovarianceKernel? family = null,
        ReadOnlySpan<double> spacing = default,
        SolverOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        (options ??= new()).Validate();
        if (TrySpectrum(model, noise, data, shape, priorMean, family, spacing, options) is { } spectral)
        {
            return spectral.Learn(family, options.PsfError, options.MayWrap);
        }

        using var trials = new EvidenceTrials(model, noise, data, shape, priorMean, spacing, options, ExcerptPurpose.Prior);
        var search = new PriorSearch(trials, model.Rows, cancellationToken);
        return search.Learn(family, options.PsfError ?? (model.Traits.PsfGain is null ? 0 : null));
    }

    /// <summary>
    /// A quick second opinion on the noise: the factor on its standard deviations that the evidence favours, under a rough prior
    /// about a constant mean. A large blur or scan is judged on a part.
    /// </summary>
    /// <param name="model">The forward model A.</param>
    /// <param name="noise">The noise to check.</param>
    /// <param name="data">The data b.</param>
    /// <param name="shape">The grid of the unknowns.</param>
    /// <param name="options">The seed, the PSF error, the limits and the team are used.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <returns>The factor, or null if the data cannot tell noise from signal or the work was cancelled.</returns>
    public static double? EstimateNoiseScale(
        LinearOperator model,
        NoiseModel noise,
        ReadOnlySpan<double> data,
        ReadOnlySpan<int> shape,
        SolverOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        // When the solution takes up more of the data's freedom than this, what is left says more of the prior than of the noise.
        const double MostInfluence = 0.85;
        ArgumentNullException.ThrowIfNull(model);
        double[] mean = new double[model.Columns];
        mean.AsSpan().Fill(ConstantMean(model, noise, data));
        options = (options ?? new()) with { EstimatesNoise = true, LeastNoiseScale = 0 };
        SpectralSearch? search = TrySpectrum(model, Evened(noise), data, shape, mean, null, default, options);
        if (search?.EstimateNoise(options.PsfError ?? 0) is { } found)
        {
            return found.Influence <= MostInfluence * model.Rows ? found.NoiseScale : null;
        }

        using var trials = new EvidenceTrials(model, noise, data, shape, mean, spacing: default, options, ExcerptPurpose.Noise);
        EvidenceTrials.Score score = trials.Run(CovarianceKernel.Exponential(NoiseCheckLength), options.PsfError ?? 0, cancellationToken);
        return double.IsFinite(score.Cost) && score.Influence <= MostInfluence * trials.ObservedCount ? score.NoiseScale : null;
    }

    /// <summary>
    /// The correlation of a residual's neighbours, along the axis where it is strongest. It is 0 for white noise, tends to 1 when
    /// signal is left in the residual, and is negative when the solution has taken up some of the noise.
    /// </summary>
    /// <param name="residual">A whitened residual, from <see cref="InverseSolver.CopyResidual"/>.</param>
    /// <param name="shape">The shape of the data: one, two or three lengths.</param>
    public static double NeighborCorrelation(ReadOnlySpan<double> residual, ReadOnlySpan<int> shape) =>
        NeighborCorrelation(residual, shape, CallingThread.Team);

    internal static double NeighborCorrelation(ReadOnlySpan<double> residual, ReadOnlySpan<int> shape, WorkerTeam team)
    {
        Require.Length(residual, Guard.Shape(shape).Volume);
        double strongest = 0, total = VectorPasses.Dot(team, residual, residual);
        for (int axis = shape.Length - 1, stride = 1; axis >= 0 && total > 0; stride *= shape[axis--])
        {
            double sum = 0;
            for (int start = 0, block = stride * shape[axis]; start < residual.Length && block > stride; start += block)
            {
                sum += VectorPasses.Dot(team, residual.Slice(start, block - stride), residual.Slice(start + stride, block - stride));
            }

            strongest = Math.MaxMagnitude(strongest, sum / total);
        }

        return strongest;
    }

    /// <summary>Independent noise of unequal sizes has the spectrum of white noise with its mean variance.</summary>
    private static NoiseModel Evened(NoiseModel noise)
    {
        if (!noise.IsIndependent || noise.Weights.IsEmpty || noise.ObservedCount < noise.Size)
        {
            return noise;
        }

        double largest = 1 / Finite.Range(noise.Weights).Low, sum = 0;
        foreach (double weight in noise.Weights)
        {
            sum += 1 / (weight * largest * weight * largest);
        }

        return NoiseModel.White(noise.Size, largest * Math.Sqrt(sum / noise.Size));
    }

    /// <summary>The search on a periodogram, or null if the problem does not suit one.</summary>
    private static SpectralSearch? TrySpectrum(
        LinearOperator model,
        NoiseModel noise,
        ReadOnlySpan<double> data,
        ReadOnlySpan<int> shape,
        ReadOnlySpan<double> mean,
        CovarianceKernel? family,
        ReadOnlySpan<double> spacing,
        SolverOptions options)
    {
        Agreement.Require(model, noise, data);
        if (!SpectralSearch.Suits(model, noise, shape, family, options))
        {
            return null;
        }

        double[] rest = EvidenceTrials.LessMean(model, noise, data, shape, mean, options);
        SolverOptions trial = EvidenceTrials.TrialOptions(model, options);
        if (!double.IsFinite(VectorPasses.Scale(trial.Team!, noise.Scale, rest, rest)))
        {
            return null;
        }

        // The search needs only the periodogram's sums, which outlive its buffers.
        using var space = new BlurTorus(model.Form!, BlurTorus.PeriodFor(model.Form!), trial.Team!);
        using AlignedBuffer<double> scratch = new(space.Period.Volume);
        using var periodogram = new Periodogram(space, PriorForm.SpacingOf(spacing, shape.Length), scratch.Span);
        periodogram.Add(rest, rest);
        return new SpectralSearch(periodogram, shape, spacing, trial) is { HasSignal: true } search ? search : null;
    }
}
