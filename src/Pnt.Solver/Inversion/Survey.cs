namespace Pnt.Solver;

/// <summary>Finds a blurred frame's noise and λ without a solve, from its periodogram or from the sum of those of its tiles.</summary>
internal sealed class Survey : IDisposable
{
    // No real PSF is exact, and an error this small hardly shows in the evidence. Allowing for it costs nothing unless the noise is
    // tiny. Coloured noise has taken it up already.
    private const double LeastPsfError = 0.05;

    private readonly Plan _plan;
    private readonly BlurTorus _space;
    private readonly Periodogram _periodogram;
    private readonly AlignedBuffer<double> _scratch;
    private SpectralEvidence? _evidence;
    private SolverOptions? _options;
    private double _allowedError;

    /// <summary>The blur is that of a frame, or of a tile.</summary>
    public Survey(Plan plan, BlurForm blur)
    {
        _plan = plan;
        _space = new(blur, BlurTorus.PeriodFor(blur), plan.Team);
        _scratch = new(Math.Max(_space.Period.Volume, blur.Frame.Volume));
        _periodogram = new(_space, PriorForm.SpacingOf(plan.Spacing, plan.Grid.Length), _scratch.Slice(0, (int)_space.Period.Volume));
    }

    /// <summary>Free between calls, and at least as long as a frame.</summary>
    public Span<double> Scratch => _scratch.Span;

    public bool IsEmpty => _periodogram.DataCount == 0;

    /// <summary>Whether <see cref="Pin"/> looks at the frames that were added.</summary>
    public bool AsksEvidence => _evidence is not null;

    /// <summary>Whether the model is a blur that shows at least what kind of scene its data are.</summary>
    public static bool Suits(Plan plan) =>
        plan.Model.Form is { } blur && Periodogram.SuitsRoughly(blur) && blur.Grid == Extent.From(plan.Grid);

    public static long MostBytes(BlurForm blur, WorkerTeam team)
    {
        Extent period = BlurTorus.PeriodFor(blur);
        return Torus.MostBytes(period, period, team) + Periodogram.MostBytes(period) + sizeof(double) * period.Volume;
    }

    public void Clear() => _periodogram.Clear();

    /// <summary>Adds a frame in units of the noise. Its holes are NaN, and are filled; the rest then count for them too.</summary>
    public void Add(ReadOnlySpan<double> values, int holes, double noiseUnit)
    {
        Span<double> filled = Scratch[..values.Length];
        if (holes > 0)
        {
            Holes.Fill(_space.Blur.Frame, values, filled);
        }

        double scale = Math.Sqrt((double)values.Length / (values.Length - holes)) / noiseUnit;
        if (!double.IsFinite(VectorPasses.Scale(_plan.Team, scale, holes > 0 ? filled : values, filled)))
        {
            throw _plan.Names.Refuse(Setting.Data, "it has values that are infinite, or that overflow. Replace them with NaN.");
        }

        _periodogram.Add(filled, filled);
    }

    /// <summary>Null if the data have nothing to go by.</summary>
    public SpectralSearch? Search(SolverOptions learning)
    {
        SpectralSearch search = new(_periodogram, _plan.Grid, _plan.Spacing, EvidenceTrials.TrialOptions(_plan.Model, learning));
        return search.HasSignal ? search : null;
    }

    /// <summary>Takes the prior and the settings that <see cref="Pin"/> goes by.</summary>
    public void Adopt(Choices choices)
    {
        _options = _plan.Measuring(choices.Solver, choices.Recipe.Kind);
        _allowedError = choices.Recipe.Kind switch
        {
            PriorKind.Gaussian => 0,
            PriorKind.Patches when _plan.PsfError is null && choices.NoiseColor == 0 =>
                Math.Max(choices.Solver.PsfError ?? 0, LeastPsfError),
            _ => choices.Solver.PsfError ?? 0,
        };
        PriorForm prior = PriorForm.Of(choices.Prior.Kernel!, _plan.Grid, _plan.Spacing);
        _evidence = _options.UsesEvidence ? new(_periodogram, prior, _options.PsfError ?? 0, new(_options), choices.NoiseColor) : null;
    }

    public Pins Pin(double noiseUnit, double mean)
    {
        double? given = _options!.FixedLambda;
        if (_evidence?.TryWeigh(1 / noiseUnit) != true)
        {
            return new(noiseUnit, given ?? noiseUnit * noiseUnit, mean) { IsFlat = AsksEvidence };
        }

        var (ratio, variance, isLimited) = _evidence.Best();
        return new(noiseUnit * Math.Sqrt(variance * _evidence.NoisePower), given ?? ratio * variance, mean)
        {
            Allowance = _evidence.NoiseExcess(ratio, _allowedError) / _evidence.NoisePower,
            IsNoiseAtLimit = _options.EstimatesNoise && (isLimited || Math.Sqrt(variance) <= 1.001 * _options.LeastNoiseScale),
        };
    }

    public void Dispose()
    {
        _periodogram.Dispose();
        _space.Dispose();
        _scratch.Dispose();
    }
}
