using Pnt.Kernels;
using Pnt.Solver;

namespace Pnt.Gallery;

/// <summary>
/// Steady flow through a square aquifer, −∇·(k ∇p) = q with p = 0 round it, by finite volumes. The unknown is x = log k in each cell. Water
/// is injected at each well in turn, and the data are the pressures at the others: one for each pair, since a pair's two are equal.
/// </summary>
internal sealed class DarcyFlow : NonlinearModel, IDisposable
{
    private const int WellsAcross = 5, WellCount = WellsAcross * WellsAcross, Outside = -1;

    private readonly int[] _wells;
    private readonly (int First, int Second)[] _pairs;
    private readonly (int Cell, int Neighbour)[] _faces;
    private readonly double[] _conductances;
    private readonly BandMatrix _matrix;
    private readonly double[][] _pressures;
    private readonly double[] _sensitivities;
    private readonly WorkerTeam? _team;
    private LinearOperator? _jacobian;

    /// <summary>It starts from k = 1 everywhere.</summary>
    public DarcyFlow(int side, WorkerTeam? team = null)
        : base(WellCount * (WellCount - 1) / 2, new double[side * side])
    {
        int Line(int well) => (int)((well + 0.5) / WellsAcross * side);
        _wells = [.. Enumerable.Range(0, WellCount).Select(well => Line(well / WellsAcross) * side + Line(well % WellsAcross))];
        _pairs = [.. Enumerable.Range(0, WellCount).SelectMany(first => Enumerable.Range(0, first).Select(second => (first, second)))];
        _faces = [.. Enumerable.Range(0, Columns).SelectMany(cell => FacesOf(cell, side))];
        _conductances = new double[_faces.Length];
        _matrix = new(Columns, reach: side);
        _pressures = Array.ConvertAll(_wells, _ => new double[Columns]);
        _sensitivities = new double[Rows * Columns];
        _team = team;
    }

    /// <summary>A winding channel of gravel, and two lenses of clay.</summary>
    public static double[] Aquifer(int side) => [.. Enumerable.Range(0, side * side).Select(cell =>
    {
        double across = (cell % side + 0.5) / side, down = (cell / side + 0.5) / side;
        double Bump(double distance, double width) => Math.Exp(-distance * distance / (2 * width * width));
        return 2 * Bump(down - 0.5 - 0.17 * double.SinPi(2 * across), 0.08) -
            1.8 * Bump(double.Hypot(across - 0.27, down - 0.27), 0.11) - 1.5 * Bump(double.Hypot(across - 0.74, down - 0.72), 0.1);
    })];

    public void Dispose() => _jacobian?.Dispose();

    protected override void EvaluateCore(ReadOnlySpan<double> x, Span<double> output)
    {
        _matrix.Clear();
        foreach (var (face, (cell, neighbour)) in _faces.Index())
        {
            // Between two cells it is their geometric mean. The outside is half a cell away.
            double conductance = neighbour == Outside ? 2 * Math.Exp(x[cell]) : Math.Exp((x[cell] + x[neighbour]) / 2);
            _conductances[face] = conductance;
            _matrix[cell, cell] += conductance;
            if (neighbour != Outside)
            {
                _matrix[neighbour, neighbour] += conductance;
                _matrix[cell, neighbour] -= conductance;
            }
        }

        for (int well = 0; well < WellCount; well++)
        {
            Array.Clear(_pressures[well]);
            _pressures[well][_wells[well]] = 1;
        }

        _matrix.Factor();
        _matrix.Solve(_pressures);
        foreach (var (datum, (first, second)) in _pairs.Index())
        {
            output[datum] = _pressures[first][_wells[second]];
        }
    }

    /// <summary>
    /// The adjoint state of a gauge is the pressure of an injection there, so the latest pressures give all the derivatives: a face adds
    /// −Δp Δp′ for each unit of its conductance.
    /// </summary>
    protected override LinearOperator LinearizeCore(ReadOnlySpan<double> x)
    {
        _jacobian?.Dispose();
        Array.Clear(_sensitivities);
        foreach (var (datum, (first, second)) in _pairs.Index())
        {
            Span<double> row = _sensitivities.AsSpan(datum * Columns, Columns);
            double[] p = _pressures[first], q = _pressures[second];
            for (int face = 0; face < _faces.Length; face++)
            {
                var (cell, neighbour) = _faces[face];
                if (neighbour == Outside)
                {
                    row[cell] -= _conductances[face] * p[cell] * q[cell];
                    continue;
                }

                double half = _conductances[face] / 2 * (p[cell] - p[neighbour]) * (q[cell] - q[neighbour]);
                row[cell] -= half;
                row[neighbour] -= half;
            }
        }

        return _jacobian = LinearOperator.Dense(Rows, Columns, _sensitivities, _team);
    }

    /// <summary>Those to the left and above, and any to the right and below that are on the boundary.</summary>
    private static IEnumerable<(int, int)> FacesOf(int cell, int side)
    {
        var (row, column) = Math.DivRem(cell, side);
        yield return (cell, column > 0 ? cell - 1 : Outside);
        yield return (cell, row > 0 ? cell - side : Outside);
        foreach (int _ in new[] { row, column }.Where(index => index == side - 1))
        {
            yield return (cell, Outside);
        }
    }
}
