namespace Pnt.Kernels;

/// <summary>Builds compressed sparse rows with the narrowest column indices that fit, since the products are bound by memory.</summary>
internal static class SparseRows
{
    /// <summary>Copies a matrix. Entries may come in any order within a row, and repeated ones add up.</summary>
    public static RowMatrix Create(
        int columns, ReadOnlySpan<int> rowStarts, ReadOnlySpan<int> indices, ReadOnlySpan<double> values, WorkerTeam team)
    {
        Require.Length(values, indices.Length);
        if (rowStarts.Length < 2 || rowStarts[0] != 0 || rowStarts[^1] != indices.Length)
        {
            throw new ArgumentException("Row starts must run from 0 to the number of entries.", nameof(rowStarts));
        }

        for (int row = 1; row < rowStarts.Length; row++)
        {
            if (rowStarts[row] < rowStarts[row - 1])
            {
                throw new ArgumentException($"Row starts must not decrease, but they do at row {row}.", nameof(rowStarts));
            }
        }

        int outside = indices.IndexOfAnyExceptInRange(0, columns - 1);
        if (outside >= 0)
        {
            throw new ArgumentException($"Column index {indices[outside]} is outside 0 to {columns - 1}.", nameof(indices));
        }

        return columns <= ushort.MaxValue + 1
            ? new SparseRows<ushort>(columns, rowStarts, indices, values, team)
            : new SparseRows<uint>(columns, rowStarts, indices, values, team);
    }
}
