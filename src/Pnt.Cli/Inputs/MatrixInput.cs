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
        Communicator ranks = intake.Workshop.Ranks;
        MatrixRows matrix = MatrixRows.Read(intake.Files, Matrix, arguments.Required(Matrix), ranks);
        DenseArray data = intake.Files.ReadDense(Data);

        // A text file cannot tell one column from a vector.
        int[] shape = matrix.Shape is [int length] && length == data.Values.Length ? [length, 1] : matrix.Shape;
        if (shape is not [> 0 and int rows, > 0 and int columns])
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
        LinearOperator model = intake.Names.Blame(Setting.Model, () => matrix.ToOperator(columns, ranks, intake.Workshop.Team));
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
