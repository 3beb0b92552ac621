namespace Pnt.Kernels;

/// <summary>
/// Solves K u = −q on the ring of a picture, which is a band below it and a band beside it. The second is solved exactly for each value of
/// the first, and conjugate gradients on the first then have only the corner to mend. No step touches the rest of the torus.
/// </summary>
internal sealed class TwoBands : IDisposable
{
    // Along the band below: the residual, the direction, that times the band's own matrix, and work. Along the other, work.
    private const int VectorsBelow = 4;

    private readonly Torus _torus;
    private readonly BandSolver _below;
    private readonly BandSolver _beside;
    private readonly BandCoupling _toBeside;
    private readonly BandCoupling _toBelow;
    private readonly AlignedBuffer<double> _transposedSymbol;
    private readonly AlignedBuffer<double> _vectors;
    private readonly int[] _columnPlaces;
    private readonly int[] _rowFrequencies;

    /// <summary>The torus and the bands' solvers stay the caller's.</summary>
    public TwoBands(Torus torus, Extent frame, BandSolver below, BandSolver beside)
    {
        _torus = torus;
        _below = below;
        _beside = beside;
        _toBeside = new(torus.Period, frame, torus.Team);
        _toBelow = new(Transposed(torus.Period), Transposed(frame), torus.Team);
        _transposedSymbol = new(Torus.SymbolLengthOf(Transposed(torus.Period)));
        _vectors = new(VectorsBelow * below.Shape.Volume + beside.Shape.Volume);
        _columnPlaces = [.. Enumerable.Range(0, torus.Period.Columns).Select(new LaneTransform(torus.Period.Columns).PositionOf)];
        _rowFrequencies = new LaneTransform(torus.Period.Rows).Frequencies();
    }

    public static bool Suits(Extent period, Extent frame) =>
        period.Planes == 1 && period.Rows > frame.Rows && period.Columns > frame.Columns;

    /// <summary>The cost of a step, besides the bands' own solves.</summary>
    public static double CostOf(Extent period, Extent frame) =>
        BandCoupling.CostOf(period, frame) + BandCoupling.CostOf(Transposed(period), Transposed(frame));

    public static long MostBytes(Extent period, Extent frame, WorkerTeam team) =>
        BandCoupling.MostBytes(period, frame, team) + BandCoupling.MostBytes(Transposed(period), Transposed(frame), team) +
        sizeof(double) * (Torus.SymbolLengthOf(Transposed(period)) + (VectorsBelow + 1) * (period.Volume - frame.Volume));

    /// <summary>Takes K's symbol, as the bands' solvers have taken its kernel.</summary>
    public unsafe void Factor(ReadOnlySpan<double> symbol)
    {
        Require.Length(symbol, _torus.SymbolLength);
        fixed (double* table = symbol)
        {
            _torus.Team.Run(new TransposeJob(this, table), ColumnSpectra.GroupsFor(_torus.Period.Columns));
        }
    }

    /// <summary>
    /// Replaces q on each band by that band's part of u; at the corner the two parts add up. It stops when the error's square in K's norm
    /// is
    /// below a share of the energy, from which each step takes its gain. Returns the steps.
    /// </summary>
    public int Solve(ReadOnlySpan<double> symbol, Span<double> below, Span<double> beside, double energy, double share, int mostSteps)
    {
        WorkerTeam team = _torus.Team;
        Span<double> Vector(int index, int length) => _vectors.Slice(index * _below.Shape.Volume, length);
        Span<double> residual = Vector(0, below.Length), direction = Vector(1, below.Length), own = Vector(2, below.Length);
        Span<double> work = Vector(3, below.Length), other = Vector(VectorsBelow, beside.Length);

        // With B₁ and B₂ the bands' matrices and X their coupling, (B₁ − X B₂⁻¹ Xᵀ) u₁ = X B₂⁻¹ q₂ − q₁.
        beside.CopyTo(other);
        _beside.Solve(other);
        energy -= VectorPasses.Dot(team, beside, other);
        VectorPasses.Scale(team, -1, other, beside);
        _toBelow.Multiply(_transposedSymbol.Span, other, residual);
        VectorPasses.Combine(team, 1, residual, -1, below, residual);
        below.Clear();
        direction.Clear();
        own.Clear();
        int steps = 0;
        for (double previous = double.PositiveInfinity; steps < mostSteps; steps++)
        {
            residual.CopyTo(work);
            _below.Solve(work);
            double size = VectorPasses.Dot(team, residual, work);
            if (!(size > share * energy))
            {
                break;
            }

            VectorPasses.Combine(team, 1, work, size / previous, direction, direction);
            VectorPasses.Combine(team, 1, residual, size / previous, own, own);
            _toBeside.Multiply(symbol, direction, other);
            _beside.Solve(other);
            _toBelow.Multiply(_transposedSymbol.Span, other, work);
            VectorPasses.Combine(team, 1, own, -1, work, work);

            // The corner is in both bands, so the matrix is singular. A direction that it hardly sees is rounding.
            const double LeastCurvature = 1e-7;
            double curvature = VectorPasses.Dot(team, direction, work);
            if (!(curvature > LeastCurvature * VectorPasses.Dot(team, direction, own)))
            {
                break;
            }

            double length = size / curvature;
            VectorPasses.Combine(team, length, direction, 1, below, below);
            VectorPasses.Combine(team, -length, other, 1, beside, beside);
            VectorPasses.Combine(team, -length, work, 1, residual, residual);
            energy -= length * size;
            previous = size;
        }

        return steps;
    }

    public void Dispose()
    {
        _toBeside.Dispose();
        _toBelow.Dispose();
        _transposedSymbol.Dispose();
        _vectors.Dispose();
    }

    private static Extent Transposed(Extent shape) => new(1, shape.Columns, shape.Rows);

    /// <summary>A symbol has only half of the row frequencies, and the rest are those at the opposite point.</summary>
    private readonly unsafe struct TransposeJob(TwoBands bands, double* symbol) : IJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ILanes<T>
        {
            var (rows, columns) = (bands._torus.Period.Rows, bands._torus.Period.Columns);
            long* places = stackalloc long[2 * T.Count];
            for (int lane = 0; lane < T.Count; lane++)
            {
                int column = Math.Min(chunk * T.Count + lane, columns / 2);
                places[lane] = (long)bands._columnPlaces[column] * T.Count;
                places[T.Count + lane] = (long)bands._columnPlaces[(columns - column) % columns] * T.Count;
            }

            double* target = bands._transposedSymbol.Pointer + (long)chunk * rows * T.Count;
            foreach (int frequency in bands._rowFrequencies)
            {
                bool isOpposite = frequency > rows / 2;
                int row = isOpposite ? rows - frequency : frequency;
                double* source = symbol + (long)(row / T.Count) * columns * T.Count + row % T.Count;
                for (int lane = 0; lane < T.Count; lane++)
                {
                    *target++ = source[places[isOpposite ? T.Count + lane : lane]];
                }
            }
        }
    }
}
