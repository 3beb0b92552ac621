namespace Pnt.Kernels;

/// <summary>The correlation at every lag within reach. It is even along each axis, so only lags from zero up are stored.</summary>
internal sealed class LagTable
{
    private readonly double[] _values;

    /// <summary>Tabulates a profile. The steps are the grid's spacings in length scales.</summary>
    public LagTable(RadialProfile profile, Extent reach, (double Plane, double Row, double Column) steps, WorkerTeam team)
    {
        Reach = reach;
        _values = new double[(reach + new Extent(1, 1, 1)).Volume];
        var chunks = new Chunks(_values.Length);
        team.Run(new FillJob(this, chunks, profile, steps), chunks.Count);
    }

    public Extent Reach { get; }

    /// <summary>The correlation at any lag; zero beyond the reach.</summary>
    public double this[int plane, int row, long column]
    {
        get
        {
            (plane, row, column) = (Math.Abs(plane), Math.Abs(row), Math.Abs(column));
            bool isInside = plane <= Reach.Planes && row <= Reach.Rows && column <= Reach.Columns;
            return isInside ? _values[(plane * (Reach.Rows + 1) + row) * (Reach.Columns + 1) + column] : 0;
        }
    }

    public static Extent StencilShape(Extent reach) => reach + reach + new Extent(1, 1, 1);

    public Stencil ToStencil()
    {
        Extent shape = StencilShape(Reach);
        double[] taps = new double[shape.Volume];
        for (int i = 0; i < taps.Length; i++)
        {
            var (line, column) = Math.DivRem(i, shape.Columns);
            taps[i] = this[line / shape.Rows - Reach.Planes, line % shape.Rows - Reach.Rows, column - Reach.Columns];
        }

        return new(taps, shape, default(Extent) - Reach);
    }

    private readonly struct FillJob(LagTable table, Chunks chunks, RadialProfile profile, (double Plane, double Row, double Column) steps)
        : IJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ILanes<T>
        {
            for (int i = chunks.Start(chunk); i < chunks.Start(chunk) + chunks.Length(chunk); i++)
            {
                var (line, column) = Math.DivRem(i, table.Reach.Columns + 1);
                var (plane, row) = Math.DivRem(line, table.Reach.Rows + 1);
                var (z, y, x) = (plane * steps.Plane, row * steps.Row, column * steps.Column);
                table._values[i] = profile.At(Math.Sqrt(z * z + y * y + x * x));
            }
        }
    }
}
