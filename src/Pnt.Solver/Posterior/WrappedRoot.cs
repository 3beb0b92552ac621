namespace Pnt.Solver;

/// <summary>Draws from a prior that wraps round, by one filter of white noise on its torus.</summary>
internal sealed class WrappedRoot : IDisposable
{
    private readonly Extent _grid;
    private readonly Torus _torus;
    private readonly AlignedBuffer<double> _root;
    private readonly AlignedBuffer<double> _white;

    public WrappedRoot(PriorForm prior, WorkerTeam team)
    {
        ActiveAxes axes = new(prior.Grid!.Value);
        _grid = axes.Move(prior.Grid.Value);
        _torus = new(prior.Period!.Value, prior.Period.Value, team);
        _root = new(_torus.SymbolLength);
        _white = new(_torus.Period.Volume);
        prior.Spectrum(axes).Fill(_torus, _root);
        Symbols.Root(_root.Span, _root.Span);
    }

    public static long MostBytes(Extent period, WorkerTeam team) =>
        Torus.MostBytes(period, period, team) + sizeof(double) * (Torus.SymbolLengthOf(period) + period.Volume);

    /// <summary>Fills the unknowns with as many independent draws as they hold.</summary>
    public void Draw(Span<double> unknowns, ref SeededRandom random)
    {
        for (int length = (int)_grid.Volume; !unknowns.IsEmpty; unknowns = unknowns[length..])
        {
            random.FillNormal(_white.Span);
            _torus.Filter(_root.Span, _white.Span, _torus.Period, unknowns[..length], _grid);
        }
    }

    public void Dispose()
    {
        _torus.Dispose();
        _root.Dispose();
        _white.Dispose();
    }
}
