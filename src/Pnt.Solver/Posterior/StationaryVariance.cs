namespace Pnt.Solver;

/// <summary>
/// The posterior variance of a blur with an unknown margin and equal noise. Were the whole torus measured, it would be one number, from
/// the spectra. The ring and the holes add the variance of t N Aᵀ K u, where u has the covariance of their data given the rest. Only that
/// excess is sampled, and it vanishes in the interior.
/// </summary>
internal sealed class StationaryVariance : IDisposable
{
    // A sample's error as a share of its own size.
    private const double SampleTolerance = 0.02;
    private const int MostRingSteps = 3000;

    // Without holes, the excess hardly varies along an edge. It is averaged over this reach, or over this share of the way to a corner.
    private const int Reach = 8, CornerShare = 4;

    // That averaging leaves less grain from this share of the samples than all of them would leave without it.
    private const int SamplesSaved = 3;

    private readonly SpectralPreconditioner _preconditioner;
    private readonly BlurTorus _space;
    private readonly Extent _grid;
    private readonly Convolution _blur;
    private readonly AlignedBuffer<double> _errorGain;
    private readonly AlignedBuffer<double> _prior;
    private readonly AlignedBuffer<double> _symbol;
    private readonly AlignedBuffer<double> _sample;
    private readonly AlignedBuffer<double> _excess;

    public StationaryVariance(SpectralPreconditioner preconditioner)
    {
        _preconditioner = preconditioner;
        _space = preconditioner.Spectrum.Space;
        var (stencil, axes) = (_space.Blur.Stencil, _space.Blur.Axes);

        // A datum at the torus's origin then sees the grid from its first point on.
        _blur = Convolution.Extended(
            stencil with { Offset = stencil.Offset + stencil.ReachBefore }, axes.Restore(_space.Period), Extension.Periodic, Torus.Team);
        _grid = axes.Move(_space.Blur.Grid);
        _errorGain = new(preconditioner.Spectrum.PsfError > 0 ? Torus.SymbolLength : 0);
        _prior = new(Torus.SymbolLength);
        _symbol = new(Torus.SymbolLength);
        _sample = new(_space.Period.Volume);
        _excess = new(_space.Blur.Grid.Volume);
        preconditioner.Spectrum.Prior.Spectrum(axes).Fill(Torus, _prior);
        if (_errorGain.Length > 0)
        {
            _space.CopyErrorGain(preconditioner.Spectrum.PsfError, _errorGain.Span);
        }
    }

    private Torus Torus => _space.Torus;

    public static bool Suits(DataSpectrum spectrum) =>
        spectrum.Space.Blur.Boundary == Boundary.Unknown && SpectralEvidence.Suits(spectrum.Space.Blur, spectrum.Prior);

    public static long MostBytes(Extent period) => sizeof(double) * (3 * Torus.SymbolLengthOf(period) + 2 * period.Volume);

    /// <summary>Writes the variance in units of the noise's, for t = λ/σ². The preconditioner must have begun.</summary>
    public PosteriorResult Find(double t, int sampleCount, int seed, Span<double> variance, CancellationToken cancellationToken)
    {
        _preconditioner.SetLambda(t, isExact: true);
        _preconditioner.Ring.Factor();
        double interior = InteriorVariance(t);
        Symbols.Root(_preconditioner.Ring.Inverse, _symbol.Span);

        int count = _preconditioner.HasHoles ? sampleCount : Simd.DivideUp(sampleCount, SamplesSaved);

        // Deep in a hole, an error can be larger than its residual shows by as much as a datum varies.
        double tolerance = SampleTolerance / (_preconditioner.HasHoles ? Math.Sqrt(1 + t * _preconditioner.MeanVariance!.Value) : 1);
        variance.Clear();
        int taken = 0;
        SolveStatus status = SolveStatus.Converged;
        for (; taken < count && !cancellationToken.IsCancellationRequested; taken++)
        {
            DrawExcess(new(seed, RandomStream.Samples + taken), tolerance);
            status = _preconditioner.Ring.Steps < MostRingSteps ? status : SolveStatus.MaxIterations;
            VectorPasses.MultiplyAdd(Torus.Team, _excess.Span, _excess.Span, variance, variance);
        }

        for (int axis = 0; axis < 3 && !_preconditioner.HasHoles && _space.Blur.Axes.Rank > 1; axis++)
        {
            AverageAlong(axis, variance);
        }

        double factor = t * t * _preconditioner.Precision / Math.Max(taken, 1);
        foreach (ref double value in variance)
        {
            value = interior + factor * value;
        }

        return new() { Status = taken < count ? SolveStatus.Cancelled : status, SampleCount = taken };
    }

    public void Dispose()
    {
        _blur.Dispose();
        _errorGain.Dispose();
        _prior.Dispose();
        _symbol.Dispose();
        _sample.Dispose();
        _excess.Dispose();
    }

    /// <summary>The mean of tS (1 − t w²|H|²S K), where 1 − t w²|H|²S K = K (1 + t w² e²|B|²S) for a PSF error e.</summary>
    private double InteriorVariance(double t)
    {
        Span<double> symbol = _symbol.Span;
        ReadOnlySpan<double> prior = _prior.Span, inverse = _preconditioner.Ring.Inverse;
        ReadOnlySpan<double> errorGain = _errorGain.Span;
        double factor = t * _preconditioner.Precision;
        for (int i = 0; i < symbol.Length; i++)
        {
            symbol[i] = prior[i] * inverse[i] * (errorGain.IsEmpty ? 1 : 1 + factor * errorGain[i] * prior[i]);
        }

        return t * Symbols.Mean(Torus, symbol);
    }

    /// <summary>Leaves N Aᵀ K u in the excess. Only second moments matter, so random signs serve as white noise.</summary>
    private void DrawExcess(SeededRandom random, double tolerance)
    {
        RingSolver ring = _preconditioner.Ring;
        random.FillSigns(_sample.Span);
        Torus.Filter(_symbol.Span, _sample.Span, _space.Period, ring.Scratch, _space.Period);
        ring.SolveUnmeasured(tolerance, MostRingSteps);
        _blur.MultiplyTranspose(ring.Scratch, _sample.Span);
        Torus.Filter(_prior.Span, _sample.Span, _space.Period, _excess.Span, _grid);
    }

    private void AverageAlong(int axis, Span<double> values)
    {
        Extent grid = _space.Blur.Grid;
        int length = grid[axis];
        int stride = axis == 2 ? 1 : axis == 1 ? grid.Columns : grid.Rows * grid.Columns;
        Span<double> sums = _excess.Span;

        // The margin is hardly seen, so the way to a corner is counted from the frame.
        int first = _space.Blur.Stencil.ReachBefore[axis], last = first + _space.Blur.Frame[axis] - 1;
        for (int start = 0; start < values.Length && length > 1; start += length * stride)
        {
            Span<double> block = values.Slice(start, length * stride);
            block.CopyTo(sums);
            for (int i = stride; i < block.Length; i++)
            {
                sums[i] += sums[i - stride];
            }

            for (int index = first + CornerShare; index <= last - CornerShare; index++)
            {
                int reach = Math.Min(Reach, Math.Min(index - first, last - index) / CornerShare);
                for (int i = index * stride, end = i + stride; i < end; i++)
                {
                    block[i] = Math.Max(0, sums[i + reach * stride] - sums[i - (reach + 1) * stride]) / (2 * reach + 1);
                }
            }
        }
    }
}
