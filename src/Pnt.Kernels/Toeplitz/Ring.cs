namespace Pnt.Kernels;

/// <summary>
/// The points of a torus outside a frame in its corner. They are listed once, as slots, and covered by one band for each axis; the
/// bands overlap at the corners.
/// </summary>
internal sealed class Ring : IDisposable
{
    private readonly Extent _period;
    private readonly Extent _frame;
    private readonly Band[] _bands;
    private readonly AlignedBuffer<double> _values;
    private readonly TwoBands? _twoBands;

    public Ring(Torus torus, Extent frame)
    {
        Extent period = _period = torus.Period;
        _frame = frame;
        Count = checked((int)(period.Volume - frame.Volume));
        _bands = [.. BandAxes(period, frame).Select(axis => CreateBand(axis, torus.Team))];
        _values = new(_bands.Sum(band => (long)band.Slots.Length));
        _twoBands = TwoBands.Suits(period, frame) ? new(torus, frame, _bands[0].Solver, _bands[1].Solver) : null;
    }

    public int Count { get; }

    /// <summary>Whether <see cref="Solve"/> can be used.</summary>
    public bool SolvesAlone => _twoBands is not null;

    public static double CostOf(Extent period, Extent frame) => BandAxes(period, frame)
        .Select(axis => BandShape(period, frame, axis))
        .Sum(shape => BandSolver.CostOf(shape) + 4.0 * shape.Volume);

    public static long MostBytes(Extent period, Extent frame, WorkerTeam team) => BandAxes(period, frame)
        .Select(axis => BandShape(period, frame, axis))
        .Sum(shape => BandSolver.MostBytes(shape, team) + (sizeof(double) + sizeof(int)) * shape.Volume) +
        (TwoBands.Suits(period, frame) ? TwoBands.MostBytes(period, frame, team) : 0);

    /// <summary>Writes each slot's index in the torus.</summary>
    public void List(Span<int> indices)
    {
        for (int line = 0, slot = 0; line < _period.Planes * _period.Rows; line++)
        {
            bool crossesFrame = line / _period.Rows < _frame.Planes && line % _period.Rows < _frame.Rows;
            for (int column = crossesFrame ? _frame.Columns : 0; column < _period.Columns; column++)
            {
                indices[slot++] = line * _period.Columns + column;
            }
        }
    }

    /// <summary>Takes a filter K, as its symbol and as its kernel at every lag of the torus.</summary>
    public void Factor(ReadOnlySpan<double> symbol, ReadOnlySpan<double> kernel)
    {
        _twoBands?.Factor(symbol);
        foreach (Band band in _bands)
        {
            Extent shape = band.Solver.Shape;
            Span<double> lags = _values.Slice(0, band.Slots.Length);
            for (int line = 0, i = 0; line < shape.Planes * shape.Rows; line++)
            {
                int first = line / shape.Rows * band.Strides.Planes + line % shape.Rows * band.Strides.Rows;
                for (int lag = 0; lag < shape.Columns; lag++)
                {
                    lags[i++] = kernel[first + lag * band.Strides.Columns];
                }
            }

            band.Solver.Factor(lags);
        }
    }

    /// <summary>The sum of the bands' exact solves, which is near the inverse of K on the ring except at the corners.</summary>
    public void Precondition(ReadOnlySpan<double> residual, Span<double> direction)
    {
        direction.Clear();
        foreach (Band band in _bands)
        {
            Span<double> values = _values.Slice(0, band.Slots.Length);
            band.Gather(residual, values);
            band.Solver.Solve(values);
            band.AddTo(direction, values);
        }
    }

    /// <summary>Finds u from K u = −q, as <see cref="TwoBands.Solve"/> does. Returns the steps.</summary>
    public int Solve(ReadOnlySpan<double> symbol, ReadOnlySpan<double> q, Span<double> u, double energy, double share, int mostSteps)
    {
        Span<double> below = _values.Slice(0, _bands[0].Slots.Length);
        Span<double> beside = _values.Slice(below.Length, _bands[1].Slots.Length);
        _bands[0].Gather(q, below);
        _bands[1].Gather(q, beside);
        int steps = _twoBands!.Solve(symbol, below, beside, energy, share, mostSteps);
        u.Clear();
        _bands[0].AddTo(u, below);
        _bands[1].AddTo(u, beside);
        return steps;
    }

    public void Dispose()
    {
        Array.ForEach(_bands, band => band.Solver.Dispose());
        _values.Dispose();
        _twoBands?.Dispose();
    }

    private static IEnumerable<int> BandAxes(Extent period, Extent frame) =>
        Enumerable.Range(0, 3).Where(axis => period[axis] > frame[axis]);

    /// <summary>The torus's axes in the order of a band's: the other two, with one of a single point first, and then its own.</summary>
    private static int[] AxisOrder(Extent period, int axis) =>
        [.. Enumerable.Range(0, 3).Where(other => other != axis).OrderBy(other => period[other] > 1), axis];

    private static Extent BandShape(Extent period, Extent frame, int axis)
    {
        int[] order = AxisOrder(period, axis);
        return new(period[order[0]], period[order[1]], period[axis] - frame[axis]);
    }

    private Band CreateBand(int axis, WorkerTeam team)
    {
        int[] order = AxisOrder(_period, axis);
        Extent shape = BandShape(_period, _frame, axis);
        int[] slots = new int[shape.Volume];
        Span<int> point = stackalloc int[3];
        for (int line = 0, i = 0; line < shape.Planes * shape.Rows; line++)
        {
            point[order[0]] = line / shape.Rows;
            point[order[1]] = line % shape.Rows;
            for (point[axis] = _frame[axis]; point[axis] < _period[axis]; point[axis]++)
            {
                slots[i++] = SlotOf(point[0], point[1], point[2]);
            }
        }

        Extent strides = new(_period.Rows * _period.Columns, _period.Columns, 1);
        return new(new(shape, team), slots, new(strides[order[0]], strides[order[1]], strides[axis]));
    }

    /// <summary>A point's index in the torus, less the frame's points before it.</summary>
    private int SlotOf(int plane, int row, int column)
    {
        int frameLines = plane < _frame.Planes ? plane * _frame.Rows + Math.Min(row + 1, _frame.Rows) : _frame.Planes * _frame.Rows;
        return (plane * _period.Rows + row) * _period.Columns + column - frameLines * _frame.Columns;
    }

    /// <summary>A band's solver, the slot of each of its points, and the torus's stride along each of its axes.</summary>
    private sealed record Band(BandSolver Solver, int[] Slots, Extent Strides)
    {
        public void Gather(ReadOnlySpan<double> ring, Span<double> values)
        {
            for (int i = 0; i < values.Length; i++)
            {
                values[i] = ring[Slots[i]];
            }
        }

        public void AddTo(Span<double> ring, ReadOnlySpan<double> values)
        {
            for (int i = 0; i < values.Length; i++)
            {
                ring[Slots[i]] += values[i];
            }
        }
    }
}
