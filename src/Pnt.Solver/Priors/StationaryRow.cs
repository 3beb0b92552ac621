namespace Pnt.Solver;

internal static class StationaryRow
{
    /// <summary>Any row of a stationary covariance, from its first row, which holds every lag.</summary>
    public static void Fill(Extent grid, ReadOnlySpan<double> first, int index, Span<double> row)
    {
        var (ownLine, ownColumn) = Math.DivRem(index, grid.Columns);
        for (int line = 0; line < grid.Planes * grid.Rows; line++)
        {
            int lag = Math.Abs(line / grid.Rows - ownLine / grid.Rows) * grid.Rows + Math.Abs(line % grid.Rows - ownLine % grid.Rows);
            ReadOnlySpan<double> lags = first.Slice(lag * grid.Columns, grid.Columns);
            Span<double> target = row.Slice(line * grid.Columns, grid.Columns);
            lags[1..(ownColumn + 1)].CopyTo(target);
            target[..ownColumn].Reverse();
            lags[..^ownColumn].CopyTo(target[ownColumn..]);
        }
    }
}
