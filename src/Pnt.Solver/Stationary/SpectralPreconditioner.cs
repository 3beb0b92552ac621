namespace Pnt.Solver;

/// <summary>
/// A blur's preconditioner: the inverse of the data's covariance on a torus, for noise of the typical size. With an unknown margin, the
/// ring solve makes that exact at the frame's edges. With a rule for the margin, the frame is continued by the same rule.
/// </summary>
internal sealed class SpectralPreconditioner : Preconditioner
{
    // With more holes than this share, the ring solve is as slow as having none.
    private const int DataPerHole = 4;

    // If nothing else keeps a step from being exact, the ring is solved closely enough for one step to do. What is left on the ring
    // shows about this much larger in the error bound.
    private const double RingAmplification = 3e3, ClosestRing = 1e-9;
    private const double RingTolerance = 1e-2;
    private const int MostRingSteps = 60;

    // The inverse is made again when λ has moved by this share.
    private const double Drift = 0.05;

    private readonly DataSpectrum _spectrum;
    private readonly NoiseModel _noise;
    private readonly WorkerTeam _team;
    private readonly MisfitCurve _curve;
    private readonly Lapping? _lapping;
    private readonly Lapping? _continuation;
    private readonly AlignedBuffer<double> _lapped;
    private readonly AlignedBuffer<double> _excessWeights;
    private readonly AlignedBuffer<double> _deviations;
    private readonly bool _isLike;
    private readonly bool _isWrapped;
    private readonly bool _isRuleExact;
    private NoiseSpread _spread;
    private bool _hasExcessWeights;
    private double _factor;
    private double? _wanted;

    /// <summary>It takes over the spectrum. The noise is independent.</summary>
    public SpectralPreconditioner(DataSpectrum spectrum, NoiseModel noise)
    {
        _spectrum = spectrum;
        _noise = noise;
        BlurTorus space = spectrum.Space;
        BlurForm blur = space.Blur;
        _team = space.Torus.Team;
        _curve = new(spectrum);
        _lapping = blur.Boundary == Boundary.Unknown ? null : new(space.Frame, space.Period, BlurTorus.RuleOf(blur.Boundary), _team);
        _lapped = new(_lapping is null ? 0 : space.Period.Volume);
        _continuation = _lapping is null ? null : new(space.Frame, space.Period, BlurTorus.RuleOf(blur.Boundary), _team, isWindowed: false);
        _excessWeights = new(_lapped.Length);
        _deviations = new(noise.Size);
        Ring = new(space.Torus, _lapping is null ? space.Frame : space.Period, noise.Size / DataPerHole);

        bool isEven = blur.Stencil.IsEvenOnEachAxis();
        if (BlurTorus.RuleOf(blur.Boundary) == Extension.Reflect && !isEven)
        {
            Symbols.MakeEven(space.Torus, spectrum.Symbol);
        }

        _isRuleExact = blur.Boundary is Boundary.Unknown or Boundary.Periodic || (blur.Boundary == Boundary.Reflect && isEven);
        _isWrapped = spectrum.Prior.Period is not null;
        _isLike = _lapping is null && IsPriorAlike(spectrum.Prior, space);
    }

    public RingSolver Ring { get; }

    public DataSpectrum Spectrum => _spectrum;

    /// <summary>Whether the data's covariance is the torus's but for the ring, the holes and how far the prior reaches.</summary>
    public bool IsStationary => _lapping is null && _spread.Ratio == 1;

    public bool HasHoles => _noise.ObservedCount < _noise.Size;

    /// <summary>The square of the typical weight.</summary>
    public double Precision => _spread.Weight * _spread.Weight;

    internal override double? MeanVariance => Precision * _spectrum.Mean;

    private bool IsExact => _isLike && _spread.Ratio == 1;

    public static long MostBytes(BlurForm blur, Extent period, WorkerTeam team)
    {
        bool isLapped = blur.Boundary != Boundary.Unknown;
        Extent frame = blur.Axes.Move(blur.Frame);

        // Windows, twiddles and indices along each axis. They count only for a long line.
        const long TableBytes = 128;
        return TableBytes * period.Planes + TableBytes * period.Rows + TableBytes * period.Columns +
            DataSpectrum.MostBytes(period, team) + sizeof(double) * (frame.Volume + (isLapped ? 2 * period.Volume : 0)) +
            RingSolver.MostBytes(period, isLapped ? period : frame, frame.Volume / DataPerHole, team);
    }

    public override void Apply(double lambda, ReadOnlySpan<double> residual, Span<double> direction)
    {
        // I + λ W G W = D⁻¹ (D² + λ w² G) D⁻¹, where D is each deviation over the typical one. D² is taken for I.
        SetLambda(lambda);
        ReadOnlySpan<double> scales = _noise.Weights.IsEmpty ? default : _deviations.Span;
        double tolerance = ToleranceFor(_wanted);
        if (_lapping is not null)
        {
            _lapping.Spread(residual, _lapped.Span, scales);
            _lapping.Fold(SolveLapped(tolerance), direction, scales);
        }
        else if (scales.IsEmpty)
        {
            residual.CopyTo(direction);
            Ring.Solve(direction, tolerance, MostRingSteps);
        }
        else
        {
            VectorPasses.Multiply(_team, scales, residual, direction);
            Ring.Solve(direction, tolerance, MostRingSteps);
            VectorPasses.Multiply(_team, scales, direction, direction);
        }
    }

    public void SetLambda(double lambda, bool isExact = false)
    {
        double factor = lambda * Precision;
        if (!(Math.Abs(factor / _factor - 1) <= (isExact ? 0 : Drift)))
        {
            _factor = factor;
            Ring.SetCovariance(factor, _spectrum.Symbol);
        }
    }

    internal override double? Guess(ReadOnlySpan<double> data, double misfit, double limit)
    {
        if (HasHoles)
        {
            return null;
        }

        // Only data in one unit have a spectrum, and then the misfit is counted in that unit.
        Span<double> scaled = Ring.Scratch[..data.Length];
        if (_noise.Weights.IsEmpty)
        {
            VectorPasses.Scale(_team, 1, data, scaled);
        }
        else
        {
            VectorPasses.Multiply(_team, _deviations.Span, data, scaled);
            misfit *= VectorPasses.Dot(_team, _deviations.Span, _deviations.Span) / data.Length;
        }

        _curve.Measure(scaled, Ring.SymbolScratch);
        _factor = 0;
        return _curve.Meet(misfit, limit * Precision) / Precision;
    }

    internal override void Aim(double? bound) => _wanted = bound;

    internal override bool TryBegin()
    {
        // What an earlier solve left must not reach this one's bits.
        _factor = 0;
        _hasExcessWeights = false;
        _spread = NoiseSpread.Of(_noise);
        ReadOnlySpan<double> weights = _noise.Weights;
        Span<double> deviations = _deviations.Span;
        for (int i = 0; i < weights.Length; i++)
        {
            deviations[i] = weights[i] == 0 ? 0 : _spread.Weight / weights[i];
        }

        Ring.ClearHoles();
        int points = !HasHoles ? 0 : _lapping is null ? weights.Length : (int)_lapped.Length;
        for (int point = 0; point < points; point++)
        {
            int source = _lapping?.SourceOf(point) ?? point;
            if (source >= 0 && weights[source] == 0 && !Ring.TryAddHole(point))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// The counts are fitted to photographs under shake, defocus and Gaussian blurs, and are good to a factor of about two.
    /// </summary>
    internal override (double PlainSteps, double Steps, double Cost)? Forecast(double lambda, double tolerance)
    {
        const double PlainStepsPerDigit = 1.3, StepsPerParameter = 2;
        const double ExactStepsPerDigit = 0.75, StepsPerDigit = 3, PlainStepsPerEdgeStep = 5;
        BlurTorus space = _spectrum.Space;
        double t = lambda * Precision;
        double digits = -Math.Log10(tolerance);
        double plainSteps = Math.Min(
            PlainStepsPerDigit * digits * Math.Sqrt(1 + t * _spectrum.Largest),
            digits + StepsPerParameter * _noise.ObservedCount * _spectrum.Influence(t));
        double steps = digits * (IsExact ? ExactStepsPerDigit : Math.Max(StepsPerDigit, PlainStepsPerDigit * Math.Sqrt(_spread.Ratio)));
        return (
            plainSteps,
            _isRuleExact ? steps : Math.Max(steps, plainSteps / PlainStepsPerEdgeStep),
            Ring.CostOf(RingTolerance) + (_lapping is null ? 0 : 4.0 * space.Period.Volume));
    }

    protected override void Dispose(bool disposing)
    {
        Ring.Dispose();
        _spectrum.Dispose();
        _lapped.Dispose();
        _excessWeights.Dispose();
        _deviations.Dispose();
        base.Dispose(disposing);
    }

    /// <summary>Whether the prior is the same on the torus: it wraps round it, or hardly reaches across the gap.</summary>
    private static bool IsPriorAlike(PriorForm prior, BlurTorus space)
    {
        const double Slight = 0.06;
        return prior.IsSpectrumKnown &&
            (prior.Kernel is null || prior.Period == space.Period || prior.Kernel.At(BlurTorus.Gap * prior.Spacing.Min()) < Slight);
    }

    /// <summary>
    /// K is right for unequal noise only where the signal outweighs it. K + K (D⁻² − I) K is right where the noise outweighs the signal
    /// too,
    /// which is worth a second filter if that is so at most frequencies.
    /// </summary>
    private Span<double> SolveLapped(double tolerance)
    {
        const double LeastRatio = 2, MostInfluence = 0.4;
        if (!_isRuleExact || HasHoles || _spread.Ratio < LeastRatio || _spectrum.Influence(_factor) > MostInfluence)
        {
            Ring.Solve(_lapped.Span, tolerance, MostRingSteps);
            return _lapped.Span;
        }

        Span<double> inner = Ring.Scratch;
        if (!_hasExcessWeights)
        {
            Span<double> excess = inner[.._noise.Size];
            ReadOnlySpan<double> weights = _noise.Weights;
            for (int i = 0; i < excess.Length; i++)
            {
                excess[i] = weights[i] * weights[i] * (1 / Precision) - 1;
            }

            _continuation!.Spread(excess, _excessWeights.Span);
            _hasExcessWeights = true;
        }

        Torus torus = _spectrum.Space.Torus;
        torus.Filter(Ring.Inverse, _lapped.Span, torus.Period, inner, torus.Period);
        VectorPasses.MultiplyAdd(_team, _excessWeights.Span, inner, _lapped.Span, inner);
        torus.Filter(Ring.Inverse, inner, torus.Period, inner, torus.Period);
        return inner;
    }

    private double ToleranceFor(double? bound) => IsExact && _isWrapped && bound is { } wanted
        ? Math.Clamp(wanted / RingAmplification, ClosestRing, RingTolerance)
        : IsExact ? RingTolerance / 10 : RingTolerance;
}
