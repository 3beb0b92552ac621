namespace Pnt.Kernels;

/// <summary>
/// Filters a real volume on a torus, by a real symbol that is even under a change of all signs. A volume may be smaller than the torus,
/// and its padding is never stored: columns are transformed, then each group of frequencies is filtered in cache, then columns return.
/// </summary>
/// <remarks>
/// A symbol is laid out as [group][plane][column][lane]. Group and lane run over the rows' frequencies up to half the period, and the
/// other two are in the transforms' own order.
/// </remarks>
internal sealed unsafe class Torus : IDisposable
{
    private readonly WorkerTeam _team;
    private readonly Extent _room;
    private readonly ColumnSpectra _columns;
    private readonly LaneTransform _alongRows;
    private readonly LaneTransform _alongPlanes;
    private readonly WorkerScratch _scratch;

    /// <summary>The room is the largest volume that will go in or out.</summary>
    public Torus(Extent period, Extent room, WorkerTeam team)
    {
        _team = team;
        _room = room;
        Period = period;
        _columns = new(room.Planes, room.Columns, period.Rows);
        _alongRows = new(period.Columns);
        _alongPlanes = new(period.Planes);
        int workers = team.WorkersFor(Math.Max(_columns.GroupCount, ColumnSpectra.StripsFor(room)));
        _scratch = new(workers, Math.Max(_columns.ScratchLength, period.Planes * PlaneStride));
    }

    private enum Phase
    {
        Analyse,
        Filter,
        Synthesize,
        RealPart,
        RealPartMirrored,
        Power,
    }

    public Extent Period { get; }

    public WorkerTeam Team => _team;

    public int GroupCount => _columns.GroupCount;

    /// <summary>The values of a symbol in one group.</summary>
    public int GroupLength => checked(Period.Planes * Period.Columns * Simd.Lanes);

    public long SymbolLength => SymbolLengthOf(Period);

    public long Bytes => _columns.Bytes + _scratch.Bytes;

    // The spare line keeps the elements of a transform across planes out of one cache set.
    private nint PlaneStride => (nint)Period.Columns * ColumnSpectra.Element + Simd.Line;

    public static long SymbolLengthOf(Extent period) =>
        (long)ColumnSpectra.GroupsFor(period.Rows) * period.Planes * period.Columns * Simd.Lanes;

    /// <summary>The quickest period that is at least as long on each axis.</summary>
    public static Extent PeriodFor(Extent needed) => Extent.From([.. needed.ToArray(3).Select(LaneTransform.LengthFor)]);

    public static double CostOf(Extent period, Extent shape)
    {
        double group = shape.Planes * LaneTransform.CostOf(period.Columns) + period.Columns * LaneTransform.CostOf(period.Planes);
        return 2 * (ColumnSpectra.StripsFor(shape) * LaneTransform.CostOf(period.Rows) + ColumnSpectra.GroupsFor(period.Rows) * group);
    }

    /// <summary>At least <see cref="Bytes"/>, without building anything.</summary>
    public static long MostBytes(Extent period, Extent room, WorkerTeam team)
    {
        long element = ColumnSpectra.Element;
        long spectrum = room.Planes * (room.Columns + element) * element + Simd.Line;
        long scratch = (period.Rows + element) * element + period.Planes * (period.Columns * element + Simd.Line);
        return sizeof(double) * (ColumnSpectra.GroupsFor(period.Rows) * spectrum + team.ThreadCount * scratch);
    }

    /// <summary>The frequency at each of a symbol's places along the planes, from 0 to the period.</summary>
    public int[] PlaneFrequencies() => _alongPlanes.Frequencies();

    public int[] ColumnFrequencies() => _alongRows.Frequencies();

    /// <summary>Lanes past half the period repeat the last frequency.</summary>
    public int RowFrequency(int group, int lane) => Math.Min(group * Simd.Lanes + lane, Period.Rows / 2);

    /// <summary>How many of the torus's frequencies each lane of a group stands for: 2, or 1 at either end, or 0 past the end.</summary>
    public void CountFrequencies(int group, Span<double> counts)
    {
        for (int lane = 0; lane < Simd.Lanes; lane++)
        {
            int twice = 2 * (group * Simd.Lanes + lane);
            counts[lane] = twice > Period.Rows ? 0 : twice == 0 || twice == Period.Rows ? 1 : 2;
        }
    }

    /// <summary>Both volumes lie in the torus's corner, and may be the same memory. Either may end before its last row does.</summary>
    public void Filter(ReadOnlySpan<double> symbol, ReadOnlySpan<double> input, Extent inputShape, Span<double> output, Extent outputShape)
    {
        // The analysis doubles, and the inverse transforms multiply by their lengths.
        FilterUnscaled(symbol, 0.5 / Period.Volume, input, inputShape, output, outputShape);
    }

    /// <summary>The same with a factor of the caller's, for a symbol that already has the transforms' own.</summary>
    public void FilterUnscaled(
        ReadOnlySpan<double> symbol, double factor, ReadOnlySpan<double> input, Extent inputShape, Span<double> output, Extent outputShape)
    {
        Require.Length(symbol, SymbolLength);
        RequireRoom(outputShape);
        Analyse(input, inputShape);
        fixed (double* table = symbol, y = output)
        {
            _team.Run(new PhaseJob(this, Phase.Filter, table, inputShape, outputShape, factor), GroupCount);
            _team.Run(new VolumeJob(this, Phase.Synthesize, y, outputShape, output.Length), ColumnSpectra.StripsFor(outputShape));
        }
    }

    /// <summary>The filter's kernel, at every lag of the torus.</summary>
    public void CopyKernel(ReadOnlySpan<double> symbol, Span<double> kernel)
    {
        double impulse = 1;
        Filter(symbol, new(in impulse), new(1, 1, 1), kernel, Period);
    }

    /// <summary>symbol = factor × the real part of the volume's transform. It may be taken as even along the planes.</summary>
    public void RealPart(ReadOnlySpan<double> input, Extent shape, double factor, Span<double> symbol, bool mirrorsPlanes = false) =>
        Tabulate(mirrorsPlanes ? Phase.RealPartMirrored : Phase.RealPart, input, shape, factor / 2, symbol);

    /// <summary>symbol = factor × the squared magnitude of the volume's transform.</summary>
    public void Power(ReadOnlySpan<double> input, Extent shape, double factor, Span<double> symbol) =>
        Tabulate(Phase.Power, input, shape, factor / 4, symbol);

    public void Dispose()
    {
        _columns.Dispose();
        _scratch.Dispose();
    }

    private void RequireRoom(Extent shape)
    {
        if (shape.Planes > _room.Planes || shape.Rows > Period.Rows || shape.Columns > _room.Columns)
        {
            throw new ArgumentException("The volume is larger than the torus has room for.", nameof(shape));
        }
    }

    private void Analyse(ReadOnlySpan<double> input, Extent shape)
    {
        RequireRoom(shape);
        fixed (double* x = input)
        {
            _team.Run(new VolumeJob(this, Phase.Analyse, x, shape, input.Length), ColumnSpectra.StripsFor(shape));
        }
    }

    private void Tabulate(Phase phase, ReadOnlySpan<double> input, Extent shape, double factor, Span<double> symbol)
    {
        Require.Length(symbol, SymbolLength);
        Analyse(input, shape);
        fixed (double* table = symbol)
        {
            _team.Run(new PhaseJob(this, phase, table, shape, default, factor), GroupCount);
        }
    }

    private void Spread<T>(int group, Extent shape, double* scratch, bool mirrorsPlanes)
        where T : unmanaged, ILanes<T>
    {
        int element = 2 * T.Count;
        for (int plane = 0; plane < Period.Planes; plane++)
        {
            double* line = scratch + plane * PlaneStride;
            int source = mirrorsPlanes ? Math.Min(plane, Period.Planes - plane) : plane;
            int filled = source < shape.Planes ? shape.Columns : 0;
            RowCopy.Clear<T>(line + (nint)filled * element, (nint)(Period.Columns - filled) * element);
            if (filled > 0)
            {
                RowCopy.Copy<T>(_columns.Line(group, source), line, (nint)filled * element);
                _alongRows.Forward<T>(line, element);
            }
        }

        for (int column = 0; column < Period.Columns && Period.Planes > 1; column++)
        {
            _alongPlanes.Forward<T>(scratch + (nint)column * element, PlaneStride);
        }
    }

    private void Tabulate<T>(double* symbol, bool isPower, T factor, double* scratch)
        where T : unmanaged, ILanes<T>
    {
        for (int plane = 0; plane < Period.Planes; plane++)
        {
            double* element = scratch + plane * PlaneStride;
            for (int column = 0; column < Period.Columns; column++, element += 2 * T.Count, symbol += T.Count)
            {
                var z = ComplexLanes<T>.Load(element);
                T.Store(symbol, factor * (isPower ? T.MultiplyAdd(z.Re, z.Re, z.Im * z.Im) : z.Re));
            }
        }
    }

    private void Filter<T>(int group, double* symbol, T factor, Extent shape, double* scratch)
        where T : unmanaged, ILanes<T>
    {
        int element = 2 * T.Count;
        for (int plane = 0; plane < Period.Planes; plane++)
        {
            double* z = scratch + plane * PlaneStride;
            for (double* end = z + (nint)Period.Columns * element; z < end; z += element, symbol += T.Count)
            {
                (factor * T.Load(symbol) * ComplexLanes<T>.Load(z)).Store(z);
            }
        }

        for (int column = 0; column < Period.Columns && Period.Planes > 1; column++)
        {
            _alongPlanes.Inverse<T>(scratch + (nint)column * element, PlaneStride);
        }

        // The rest of the last strip shares its transforms, so what an earlier call left there would reach the rounding.
        nint filled = (nint)shape.Columns * element;
        nint rest = (nint)(Simd.RoundUp(shape.Columns, element) - shape.Columns) * element;
        for (int plane = 0; plane < shape.Planes; plane++)
        {
            _alongRows.Inverse<T>(scratch + plane * PlaneStride, element);
            RowCopy.Copy<T>(scratch + plane * PlaneStride, _columns.Line(group, plane), filled);
            RowCopy.Clear<T>(_columns.Line(group, plane) + filled, rest);
        }
    }

    private readonly struct VolumeJob(Torus torus, Phase phase, double* volume, Extent shape, long length) : IJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ILanes<T>
        {
            if (phase == Phase.Analyse)
            {
                torus._columns.Analyse<T>(chunk, volume, shape, length, torus._scratch[worker]);
            }
            else
            {
                torus._columns.Synthesize<T>(chunk, volume, shape, length, torus._scratch[worker]);
            }
        }
    }

    private readonly struct PhaseJob(Torus torus, Phase phase, double* symbol, Extent inputShape, Extent outputShape, double factor) : IJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ILanes<T>
        {
            double* scratch = torus._scratch[worker];
            double* own = symbol + (long)chunk * torus.GroupLength;
            torus.Spread<T>(chunk, inputShape, scratch, phase == Phase.RealPartMirrored);
            if (phase == Phase.Filter)
            {
                torus.Filter(chunk, own, T.Broadcast(factor), outputShape, scratch);
            }
            else
            {
                torus.Tabulate(own, phase == Phase.Power, T.Broadcast(factor), scratch);
            }
        }
    }
}
