namespace Pnt.Solver;

/// <summary>Tells from a matrix which way its grid was flattened. On a square grid the two ways differ only by a transposition.</summary>
internal static class GridOrder
{
    // The other order must make neighbours differ by less than this share.
    private const double Smoother = 0.6;
    private const int Probes = 4;

    /// <summary>A row of a blur or a scan is smooth on the true grid, and so is any sum of rows.</summary>
    public static void WarnIfByColumns(Problem problem, Vocabulary names, Action<InversionWarning> listener)
    {
        LinearOperator model = problem.Model;
        int[] grid = FrameLayout.Squeeze(problem.SolutionLayout.FrameShape), reversed = [.. Enumerable.Reverse(grid)];
        if (problem.SolutionLayout.IsColumnMajor || grid.SequenceEqual(reversed) || !model.Traits.IsMatrix)
        {
            return;
        }

        double[] signs = new double[model.Rows], sum = new double[model.Columns];
        SeededRandom random = new(0, RandomStream.Probes);
        double byRows = 0, byColumns = 0;
        for (int probe = 0; probe < Probes; probe++)
        {
            random.FillSigns(signs);
            model.ApplyTranspose(signs, sum);
            byRows += Roughness(sum, grid);
            byColumns += Roughness(sum, reversed);
        }

        if (byColumns < Smoother * byRows)
        {
            listener(new(
                WarningKind.GridByColumns,
                $"{names.Quote(Setting.Grid)}: the matrix looks as if the grid was flattened by columns, as MATLAB does. " +
                $"If so, add {names.With(Setting.Order, "F")}; or the grid may be {Wording.Shape(reversed)}."));
        }
    }

    /// <summary>The squared differences of neighbours along every axis but the last, on which both orders agree.</summary>
    private static double Roughness(double[] values, int[] shape)
    {
        double total = 0;
        for (int axis = shape.Length - 1, stride = shape[axis]; axis > 0; stride *= shape[--axis])
        {
            double sum = 0;
            for (int i = stride; i < values.Length; i++)
            {
                sum += (values[i] - values[i - stride]) * (values[i] - values[i - stride]);
            }

            total += sum / (values.Length - stride);
        }

        return total;
    }
}
