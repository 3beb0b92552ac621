namespace Pnt.Solver;

/// <summary>
/// For a blur whose prior wraps round. On the prior's whole torus its inverse is a filter, and so is a good guess of the posterior
/// covariance. A vector has the grid's values first, and then those of the gap.
/// </summary>
internal sealed class WrappedPosterior : IDisposable
{
    private readonly BlurTorus _space;
    private readonly Extent _grid;
    private readonly AlignedBuffer<double> _prior;
    private readonly AlignedBuffer<double> _gain;
    private readonly AlignedBuffer<double> _left;
    private readonly AlignedBuffer<double> _covariance;
    private readonly AlignedBuffer<double> _input;
    private readonly AlignedBuffer<double> _output;

    public WrappedPosterior(BlurForm blur, PriorForm prior, WorkerTeam team)
    {
        _space = new(blur, prior.Period!.Value, team);
        _grid = blur.Axes.Move(blur.Grid);
        _prior = new(Torus.SymbolLength);
        _gain = new(Torus.SymbolLength);
        _left = new(Torus.SymbolLength);
        _covariance = new(Torus.SymbolLength);
        _input = new(Length);
        _output = new(Length);
        _space.CopyGain(_gain.Span);
        prior.Spectrum(blur.Axes).Fill(Torus, _prior);
    }

    public int Length => (int)Torus.Period.Volume;

    private Torus Torus => _space.Torus;

    public static bool Suits(BlurForm? blur, PriorForm? prior) => DataSpectrum.Exists(blur, prior) && prior!.Period is { } period &&
        period - blur!.Axes.Move(blur.Stencil.Shape) is var room && room == room.AtLeastZero();

    public static long BytesFor(Extent period, WorkerTeam team) =>
        Torus.MostBytes(period, period, team) + sizeof(double) * (4 * Torus.SymbolLengthOf(period) + 2 * period.Volume);

    public void Prepare(double lambda, double precision)
    {
        VectorPasses.Multiply(Torus.Team, _prior.Span, _gain.Span, _left.Span);
        Symbols.ShiftedInverse(lambda * precision, _left.Span, _left.Span);
        VectorPasses.Multiply(Torus.Team, _prior.Span, _left.Span, _covariance.Span);
        VectorPasses.Scale(Torus.Team, lambda, _covariance.Span, _covariance.Span);
    }

    /// <summary>image ≈ Σ v, and dual = (λN)⁻¹ image exactly.</summary>
    public void Apply(ReadOnlySpan<double> v, Span<double> image, Span<double> dual)
    {
        Reorder(v, _input.Span, toTorus: true);
        Torus.Filter(_covariance.Span, _input.Span, Torus.Period, _output.Span, Torus.Period);
        Reorder(_output.Span, image, toTorus: false);
        Torus.Filter(_left.Span, _input.Span, Torus.Period, _output.Span, Torus.Period);
        Reorder(_output.Span, dual, toTorus: false);
    }

    public void Dispose()
    {
        IDisposable[] parts = [_space, _prior, _gain, _left, _covariance, _input, _output];
        Array.ForEach(parts, part => part.Dispose());
    }

    private void Reorder(ReadOnlySpan<double> source, Span<double> target, bool toTorus)
    {
        var (planes, rows, columns) = Torus.Period;
        for (int line = 0, inside = 0, outside = (int)_grid.Volume; line < planes * rows; line++)
        {
            int shared = line / rows < _grid.Planes && line % rows < _grid.Rows ? _grid.Columns : 0, start = line * columns;
            source.Slice(toTorus ? inside : start, shared).CopyTo(target[(toTorus ? start : inside)..]);
            source.Slice(toTorus ? outside : start + shared, columns - shared).CopyTo(target[(toTorus ? start + shared : outside)..]);
            inside += shared;
            outside += columns - shared;
        }
    }
}
