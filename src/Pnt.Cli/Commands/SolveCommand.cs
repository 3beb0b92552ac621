namespace Pnt.Cli;

internal static class SolveCommand
{
    private static readonly Flag Matrix = new("--matrix", "FILE", "The matrix A, dense or sparse, with a row for each datum.");
    private static readonly Flag Data = new("--data", "FILE", "The data b.");
    private static readonly Flag Grid = new("--grid", "RxC", "The shape of the unknowns, such as 128x128. Default: a line.");
    private static readonly Flag Order = new(
        "--order",
        "C|F",
        "How grids are flattened: by rows (C, the default) or as MATLAB's x(:) (F).");

    public static readonly Verb Verb = new(
        "solve",
        "Solve a problem given by its matrix.\n" +
        "Example: pnt solve --matrix A.npy --data b.npy -o x.npy --std-out std.npy",
        [Matrix, Data, Grid, Order, CommonFlags.Output, .. CommonFlags.Solving],
        session => JobRunner.Run(session, Load));

    private static Problem Load(Session session)
    {
        Arguments arguments = session.Arguments;
        bool isColumnMajor = arguments.Choice(Order, ("C", false), ("F", true)) ?? false;
        int[]? grid = arguments.Integers(Grid, 1, "one to three lengths, such as 128x128");
        DataArray matrix = session.Read(Matrix);
        DenseArray data = session.ReadDense(Data);

        // A text file cannot tell one column from a vector.
        matrix =
            matrix is DenseArray { Shape: [int length] } line && length == data.Values.Length
                ? new DenseArray([length, 1], line.Values)
                : matrix;
        if (matrix.Shape is not [> 0 and int rows, > 0 and int columns])
        {
            throw arguments.Refuse(Matrix, $"expected a matrix, but its shape is {Shapes.Describe(matrix.Shape)}. Save it with two axes.");
        }

        if (data.Values.Length != rows)
        {
            string cure = data.Values.Length == columns ? "The matrix may be transposed."
                : data.Shape is [int height, > 1] && height == rows ? "Pick one column, with FILE:COLUMN for a table."
                : "There must be one datum for each row.";
            throw arguments.Refuse(Data, $"its shape is {Shapes.Describe(data.Shape)}, but the matrix is {rows}×{columns}. {cure}");
        }

        if (grid is not null && (grid.Length > 3 || grid.Aggregate(1.0, (product, length) => product * length) != columns))
        {
            throw arguments.Refuse(Grid, $"the matrix has {columns} columns, so give up to three lengths whose product is {columns}.");
        }

        session.Memory.RequireProblem(rows, columns);
        LinearOperator model = session.Own(UsageException.Blame(arguments.Quote(Matrix), () => matrix is SparseArray sparse
            ? LinearOperator.Sparse(columns, sparse.RowStarts.Span, sparse.ColumnIndices.Span, sparse.Values.Span, session.Team)
            : LinearOperator.Dense(rows, columns, matrix.ToDense().Values, session.Team)));
        FrameLayout solution = new(grid ?? [columns]) { IsColumnMajor = isColumnMajor };
        return new(arguments[Data]!, model, data, new(FrameLayout.Squeeze(data.Shape)) { IsColumnMajor = isColumnMajor }, solution);
    }
}
