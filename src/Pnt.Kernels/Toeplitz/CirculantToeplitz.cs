namespace Pnt.Kernels;

/// <summary>
/// The product by circulant embedding, for kernels that reach far. Each axis is padded by the reach and no more, and the
/// padding is never stored: columns are transformed, then each group of frequencies is filtered in cache, then columns return.
/// </summary>
internal sealed unsafe class CirculantToeplitz : ILinearMap
{
    private readonly WorkerTeam _team;
    private readonly long _size;
    private readonly Extent _shape;
    private readonly Extent _period;
    private readonly ColumnSpectra _columns;
    private readonly LaneTransform _alongRows;
    private readonly LaneTransform _alongPlanes;
    private readonly AlignedBuffer<double> _eigenvalues;
    private readonly WorkerScratch _scratch;

    public CirculantToeplitz(LagTable lags, Extent grid, WorkerTeam team)
    {
        _team = team;
        _size = grid.Volume;
        (_shape, Extent reach, _period) = Embed(grid, lags.Reach);
        Cost = CostOf(grid, lags.Reach);
        _columns = new(_shape.Planes, _shape.Columns, _period.Rows);
        _alongRows = new(_period.Columns);
        _alongPlanes = new(_period.Planes);
        _eigenvalues = new(_columns.GroupCount * GroupElements * Simd.Lanes);
        int workers = team.WorkersFor(Math.Max(_columns.GroupCount, ColumnSpectra.StripsFor(_shape)));
        _scratch = new(workers, Math.Max(_columns.ScratchLength, _period.Planes * PlaneStride));
        FindEigenvalues(lags, reach, isFolded: grid.Rows == 1);
    }

    private enum Phase
    {
        Analyse,
        Calibrate,
        Filter,
        Synthesize,
    }

    public double Cost { get; }

    public long Bytes => _columns.Bytes + _eigenvalues.Bytes + _scratch.Bytes;

    private long GroupElements => (long)_period.Planes * _period.Columns;

    // The spare line keeps the elements of a transform across planes out of one cache set.
    private nint PlaneStride => (nint)_period.Columns * ColumnSpectra.Element + Simd.Line;

    public static double CostOf(Extent grid, Extent reach)
    {
        var (shape, _, period) = Embed(grid, reach);
        double group = shape.Planes * LaneTransform.CostOf(period.Columns) + period.Columns * LaneTransform.CostOf(period.Planes);
        return 2 * (ColumnSpectra.StripsFor(shape) * LaneTransform.CostOf(period.Rows) + ColumnSpectra.GroupsFor(period.Rows) * group);
    }

    /// <summary>At least <see cref="Bytes"/>, without building anything.</summary>
    public static long MostBytes(Extent grid, Extent reach, WorkerTeam team)
    {
        var (shape, _, period) = Embed(grid, reach);
        long element = ColumnSpectra.Element;
        long spectrum = shape.Planes * (shape.Columns + element) * element + Simd.Line;
        long eigenvalues = (long)period.Planes * period.Columns * Simd.Lanes;
        long scratch = (period.Rows + element) * element + period.Planes * (period.Columns * element + Simd.Line);
        return sizeof(double) * (ColumnSpectra.GroupsFor(period.Rows) * (spectrum + eigenvalues) + team.ThreadCount * scratch);
    }

    public void Multiply(ReadOnlySpan<double> input, Span<double> output)
    {
        Require.Product(input, _size, output, _size);
        fixed (double* x = input, y = output)
        {
            _team.Run(new PhaseJob(this, Phase.Analyse, x, _shape, _size), ColumnSpectra.StripsFor(_shape));
            _team.Run(new PhaseJob(this, Phase.Filter, null, _shape, _size), _columns.GroupCount);
            _team.Run(new PhaseJob(this, Phase.Synthesize, y, _shape, _size), ColumnSpectra.StripsFor(_shape));
        }
    }

    public void MultiplyTranspose(ReadOnlySpan<double> input, Span<double> output) => Multiply(input, output);

    public void Dispose()
    {
        _columns.Dispose();
        _eigenvalues.Dispose();
        _scratch.Dispose();
    }

    /// <summary>A line has too few columns to fill the lanes, so it is folded into rows, where its matrix is still Toeplitz.</summary>
    private static (Extent Shape, Extent Reach, Extent Period) Embed(Extent grid, Extent reach)
    {
        if (grid.Rows == 1)
        {
            int width = Simd.RoundUp((int)Math.Sqrt(grid.Columns), ColumnSpectra.Element);
            grid = new(1, Simd.DivideUp(grid.Columns, width), width);
            reach = new(0, Math.Min(grid.Rows - 1, reach.Columns / width + 1), width - 1);
        }

        Extent needed = grid + reach;
        return (grid, reach, Extent.From([.. needed.ToArray(3).Select(LaneTransform.LengthFor)]));
    }

    /// <summary>The kernel is symmetric about the origin, so its spectrum is twice the real part of its right half's.</summary>
    private void FindEigenvalues(LagTable lags, Extent reach, bool isFolded)
    {
        Extent half = new(reach.Planes + 1, _period.Rows, reach.Columns + 1);
        using AlignedBuffer<double> table = new AlignedBuffer<double>(half.Volume).Cleared();
        for (int plane = 0; plane < half.Planes; plane++)
        {
            for (int row = -reach.Rows; row <= reach.Rows; row++)
            {
                Span<double> line = table.Slice(((long)plane * half.Rows + (row + half.Rows) % half.Rows) * half.Columns, half.Columns);
                for (int column = 0; column < line.Length; column++)
                {
                    double value = isFolded ? lags[0, 0, (long)row * _shape.Columns + column] : lags[plane, row, column];
                    line[column] = value * (column == 0 ? 0.5 : 1);
                }
            }
        }

        _team.Run(new PhaseJob(this, Phase.Analyse, table.Pointer, half, half.Volume), ColumnSpectra.StripsFor(half));
        _team.Run(new PhaseJob(this, Phase.Calibrate, null, half, 0), _columns.GroupCount);
    }

    private void Spread<T>(int group, Extent shape, double* scratch, bool mirrorsPlanes)
        where T : unmanaged, ILanes<T>
    {
        int element = 2 * T.Count;
        for (int plane = 0; plane < _period.Planes; plane++)
        {
            double* line = scratch + plane * PlaneStride;
            int source = mirrorsPlanes ? Math.Min(plane, _period.Planes - plane) : plane;
            int filled = source < shape.Planes ? shape.Columns : 0;
            RowCopy.Clear<T>(line + (nint)filled * element, (nint)(_period.Columns - filled) * element);
            if (filled > 0)
            {
                RowCopy.Copy<T>(_columns.Line(group, source), line, (nint)filled * element);
                _alongRows.Forward<T>(line, element);
            }
        }

        for (int column = 0; column < _period.Columns && _period.Planes > 1; column++)
        {
            _alongPlanes.Forward<T>(scratch + (nint)column * element, PlaneStride);
        }
    }

    private void Calibrate<T>(int group, Extent half, double* scratch)
        where T : unmanaged, ILanes<T>
    {
        Spread<T>(group, half, scratch, mirrorsPlanes: true);

        // Twice the real part, less the doubling in each of two analyses and the inverse transforms' factors.
        T scale = T.Broadcast(0.5 / _period.Volume);
        double* eigenvalue = _eigenvalues.Pointer + group * GroupElements * T.Count;
        for (int plane = 0; plane < _period.Planes; plane++)
        {
            double* element = scratch + plane * PlaneStride;
            for (int column = 0; column < _period.Columns; column++, element += 2 * T.Count, eigenvalue += T.Count)
            {
                T.Store(eigenvalue, scale * T.Load(element));
            }
        }
    }

    private void Filter<T>(int group, double* scratch)
        where T : unmanaged, ILanes<T>
    {
        Spread<T>(group, _shape, scratch, mirrorsPlanes: false);
        double* eigenvalue = _eigenvalues.Pointer + group * GroupElements * T.Count;
        for (int plane = 0; plane < _period.Planes; plane++)
        {
            double* element = scratch + plane * PlaneStride;
            for (int column = 0; column < _period.Columns; column++, element += 2 * T.Count, eigenvalue += T.Count)
            {
                (T.Load(eigenvalue) * ComplexLanes<T>.Load(element)).Store(element);
            }
        }

        for (int column = 0; column < _period.Columns && _period.Planes > 1; column++)
        {
            _alongPlanes.Inverse<T>(scratch + (nint)column * 2 * T.Count, PlaneStride);
        }

        for (int plane = 0; plane < _shape.Planes; plane++)
        {
            _alongRows.Inverse<T>(scratch + plane * PlaneStride, 2 * T.Count);
            RowCopy.Copy<T>(scratch + plane * PlaneStride, _columns.Line(group, plane), (nint)_shape.Columns * 2 * T.Count);
        }
    }

    private readonly struct PhaseJob(CirculantToeplitz product, Phase phase, double* volume, Extent shape, long length) : IJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ILanes<T>
        {
            double* scratch = product._scratch[worker];
            switch (phase)
            {
                case Phase.Analyse:
                    product._columns.Analyse<T>(chunk, volume, shape, length, scratch);
                    break;
                case Phase.Calibrate:
                    product.Calibrate<T>(chunk, shape, scratch);
                    break;
                case Phase.Filter:
                    product.Filter<T>(chunk, scratch);
                    break;
                default:
                    product._columns.Synthesize<T>(chunk, volume, shape, length, scratch);
                    break;
            }
        }
    }
}
