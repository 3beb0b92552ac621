namespace Pnt.Cli;

/// <summary>This rank's rows of the matrix in a file. One process has them all.</summary>
/// <param name="Own">They may be none.</param>
/// <param name="FirstRow">The index of the first in the whole.</param>
/// <param name="Shape">That of the whole, which may turn out to be no matrix.</param>
internal sealed record MatrixRows(DataArray Own, int FirstRow, int[] Shape)
{
    /// <summary>Where the format allows, nothing else is read.</summary>
    public static MatrixRows Read(InputFiles files, Flag flag, string location, Communicator ranks)
    {
        if (ranks.Count == 1)
        {
            DataArray whole = files.Read(flag, location);
            return new(whole, 0, whole.Shape.ToArray());
        }

        if (InputFiles.Outline(flag, location)?.Shape is [> 0 and int rows, > 0] shape)
        {
            Interval own = Interval.Shares(rows, ranks.Count)[ranks.Rank];
            return new(files.Read(flag, location, new(0, own.Start, own.Count)), own.Start, shape);
        }

        DataArray matrix = files.ReadMatrix(flag, ranks);
        if (matrix is SparseArray sparse)
        {
            sparse = sparse.ShareOfRows((ranks.Rank, ranks.Count));
            return new(files.Counted(sparse), sparse.Place!.Value.FirstRow, [sparse.Place.Value.AllRows, sparse.Shape[1]]);
        }

        Interval share = Interval.Shares(matrix.Shape is [int length, ..] ? length : 0, ranks.Count)[ranks.Rank];
        DataArray part = matrix.Shape.IsEmpty ? matrix : new AxisRange(0, share.Start, share.Count).Cut(matrix.ToDense());
        return new(files.Counted(part), share.Start, matrix.Shape.ToArray());
    }

    /// <summary>All ranks call this together.</summary>
    public LinearOperator ToOperator(int columns, Communicator ranks, WorkerTeam team)
    {
        LinearOperator? own = Own.Shape[0] == 0 ? null
            : Own is SparseArray sparse
                ? LinearOperator.Sparse(columns, sparse.RowStarts.Span, sparse.ColumnIndices.Span, sparse.Values.Span, team, FirstRow)
            : LinearOperator.Dense(Own.Shape[0], columns, Own.ToDense().Values, team, FirstRow);
        return ranks.Count > 1 ? LinearOperator.SplitByRows(own, ranks) : own!;
    }
}
