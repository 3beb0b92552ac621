using static Pnt.Cli.MatrixFlags;

namespace Pnt.Cli;

/// <summary>The job that the flags of solve describe.</summary>
internal static class MatrixInput
{
    public static Job Load(Intake intake)
    {
        Arguments arguments = intake.Arguments;
        bool isColumnMajor = arguments.Choice(Order, ("C", false), ("F", true)) ?? false;
        int[]? grid = arguments.Integers(Grid, 1, "one to three lengths, such as 128x128");
        DataArray matrix = intake.Files.Read(Matrix);
        DenseArray data = intake.Files.ReadDense(Data);

        // A text file cannot tell one column from a vector.
        if (matrix is DenseArray { Shape: [int length] } line && length == data.Values.Length)
        {
            matrix = new DenseArray([length, 1], line.Values);
        }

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

        intake.Workshop.Memory.RequireProblem(rows, columns);
        WorkerTeam team = intake.Workshop.Team;
        LinearOperator model = intake.Names.Blame(Setting.Model, () => matrix is SparseArray sparse
            ? LinearOperator.Sparse(columns, sparse.RowStarts.Span, sparse.ColumnIndices.Span, sparse.Values.Span, team)
            : LinearOperator.Dense(rows, columns, matrix.ToDense().Values, team));
        try
        {
            Job job = new(intake.Title(Data), Problem.Of(model, InputFiles.Shaped(data), grid, isColumnMajor, intake.Names));
            if (!arguments.Has(Order))
            {
                GridOrder.WarnIfByColumns(job.Problem, intake.Names, intake.Workshop.Listener);
            }

            return job;
        }
        catch
        {
            model.Dispose();
            throw;
        }
    }
}
