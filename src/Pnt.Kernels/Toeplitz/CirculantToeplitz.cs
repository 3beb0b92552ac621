namespace Pnt.Kernels;

/// <summary>The product by circulant embedding, for kernels that reach far. Each axis is padded by the reach and no more.</summary>
internal sealed class CirculantToeplitz : ILinearMap
{
    private readonly long _size;
    private readonly Extent _shape;
    private readonly Torus _torus;
    private readonly AlignedBuffer<double> _eigenvalues;

    public CirculantToeplitz(LagTable lags, Extent grid, WorkerTeam team)
    {
        _size = grid.Volume;
        (_shape, Extent reach, Extent period) = Embed(grid, lags.Reach);
        Cost = Torus.CostOf(period, _shape);
        _torus = new(period, _shape, team);
        _eigenvalues = new(_torus.SymbolLength);
        FindEigenvalues(lags, reach, isFolded: grid.Rows == 1);
    }

    public double Cost { get; }

    public long Bytes => _torus.Bytes + _eigenvalues.Bytes;

    public static double CostOf(Extent grid, Extent reach)
    {
        var (shape, _, period) = Embed(grid, reach);
        return Torus.CostOf(period, shape);
    }

    /// <summary>At least <see cref="Bytes"/>, without building anything.</summary>
    public static long MostBytes(Extent grid, Extent reach, WorkerTeam team)
    {
        var (shape, _, period) = Embed(grid, reach);
        return Torus.MostBytes(period, shape, team) + sizeof(double) * Torus.SymbolLengthOf(period);
    }

    public void Multiply(ReadOnlySpan<double> input, Span<double> output)
    {
        Require.Product(input, _size, output, _size);
        _torus.FilterUnscaled(_eigenvalues.Span, 1, input, _shape, output, _shape);
    }

    public void MultiplyTranspose(ReadOnlySpan<double> input, Span<double> output) => Multiply(input, output);

    public void Dispose()
    {
        _torus.Dispose();
        _eigenvalues.Dispose();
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

        return (grid, reach, Torus.PeriodFor(grid + reach));
    }

    /// <summary>The kernel is symmetric about the origin, so its spectrum is twice the real part of its right half's.</summary>
    private void FindEigenvalues(LagTable lags, Extent reach, bool isFolded)
    {
        Extent half = new(reach.Planes + 1, _torus.Period.Rows, reach.Columns + 1);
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

        // Twice the real part, with a filter's own factor of ½ over the volume.
        _torus.RealPart(table.Span, half, 1.0 / _torus.Period.Volume, _eigenvalues.Span, mirrorsPlanes: true);
    }
}
