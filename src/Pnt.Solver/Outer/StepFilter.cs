namespace Pnt.Solver;

/// <summary>
/// The posterior covariance (w AᵀA + a I + c DᵀD)⁻¹ of a blur on a torus, as one filter. It is exact away from edges and holes, and
/// preconditions a <see cref="GaussianStep"/>.
/// </summary>
internal sealed class StepFilter : IDisposable
{
    // The posterior variance is held below this many times the least, where neither the data nor the prior bound it.
    private const double MostRange = 1e10;

    private readonly BlurTorus _space;
    private readonly Extent _grid;
    private readonly Lapping? _lapping;
    private readonly AlignedBuffer<double> _lapped;
    private readonly AlignedBuffer<double> _gain;
    private readonly AlignedBuffer<double> _laplacian;
    private readonly AlignedBuffer<double> _symbol;
    private readonly double _topGain;
    private (double, double, double) _weights;

    /// <summary>The factors are those of the differences along the grid's three axes, or none if there are no differences.</summary>
    public StepFilter(BlurForm blur, double[] factors, WorkerTeam team)
    {
        _space = new(blur, BlurTorus.PeriodFor(blur), team);
        _grid = blur.Axes.Move(blur.Grid);
        _lapping = blur.Boundary is Boundary.Unknown or Boundary.Zero
            ? null
            : new(_grid, _space.Period, BlurTorus.RuleOf(blur.Boundary), team);
        _lapped = new(_lapping is null ? 0 : _space.Period.Volume);
        _gain = new(Torus.SymbolLength);
        _symbol = new(Torus.SymbolLength);
        _laplacian = new(factors.Length > 0 ? Torus.SymbolLength : 0);
        _space.CopyGain(_gain.Span);
        _topGain = Math.Pow(blur.Stencil.Taps.Sum(Math.Abs), 2);
        if (BlurTorus.RuleOf(blur.Boundary) == Extension.Reflect && !blur.Stencil.IsEvenOnEachAxis())
        {
            Symbols.MakeEven(Torus, _gain.Span);
        }

        _laplacian.Cleared();
        foreach (var (axis, factor) in (factors.Length > 0 ? blur.Axes.Move(factors, 0.0) : []).Index().Where(axis => axis.Item > 0))
        {
            Torus.Power([factor, -factor], new(axis == 0 ? 2 : 1, axis == 1 ? 2 : 1, axis == 2 ? 2 : 1), 1, _symbol.Span);
            VectorPasses.Combine(team, 1, _symbol.Span, 1, _laplacian.Span, _laplacian.Span);
        }
    }

    private Torus Torus => _space.Torus;

    public static bool Suits(BlurForm? blur) => DataSpectrum.Exists(blur, PriorForm.Identity);

    public static long MostBytes(BlurForm blur, WorkerTeam team)
    {
        Extent period = BlurTorus.PeriodFor(blur);
        return Torus.MostBytes(period, period, team) + sizeof(double) * (3 * Torus.SymbolLengthOf(period) + period.Volume);
    }

    public void Apply(double precision, Pulls pulls, ReadOnlySpan<double> input, Span<double> output)
    {
        if (_weights != (precision, pulls.OnValues, pulls.OnDifferences))
        {
            _weights = (precision, pulls.OnValues, pulls.OnDifferences);
            double least = Math.Max(pulls.OnValues, precision * _topGain / MostRange);
            ReadOnlySpan<double> laplacian = pulls.OnDifferences > 0 ? _laplacian.Span : _gain.Span;
            VectorPasses.Combine(Torus.Team, precision / least, _gain.Span, pulls.OnDifferences / least, laplacian, _symbol.Span);
            Symbols.ShiftedInverse(1, _symbol.Span, _symbol.Span);
        }

        // Its overall size does not matter.
        if (_lapping is null)
        {
            Torus.Filter(_symbol.Span, input, _grid, output, _grid);
            return;
        }

        _lapping.Spread(input, _lapped.Span);
        Torus.Filter(_symbol.Span, _lapped.Span, _space.Period, _lapped.Span, _space.Period);
        _lapping.Fold(_lapped.Span, output);
    }

    public void Dispose()
    {
        _space.Dispose();
        _lapped.Dispose();
        _gain.Dispose();
        _laplacian.Dispose();
        _symbol.Dispose();
    }
}
