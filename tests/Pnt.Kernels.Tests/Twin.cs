namespace Pnt.Kernels.Tests;

/// <summary>Judges a kernel by a naive list of its matrix's entries.</summary>
internal static class Twin
{
    public static readonly WorkerTeam One = new(1);
    public static readonly WorkerTeam Three = new(3);

    public delegate void AddEntry(int row, int column, double value);

    /// <summary>Both products match the entries, stay in bounds, overwrite their output, and have the same bits on any team.</summary>
    public static void AssertMatches(
        Func<WorkerTeam, ILinearMap> create,
        int rows,
        int columns,
        Action<AddEntry> entries,
        double tolerance)
    {
        double[] x = Numbers.Uniform(columns, 1);
        double[] y = Numbers.Uniform(rows, 2);
        double[] forward = new double[rows];
        double[] transposed = new double[columns];
        entries((row, column, value) =>
        {
            forward[row] += value * x[column];
            transposed[column] += value * y[row];
        });

        using ILinearMap alone = create(One);
        using ILinearMap shared = create(Three);
        double[] product = Run(alone, false, x, rows, guardsStart: true);
        double[] transposedProduct = Run(alone, true, y, columns, guardsStart: true);
        Numbers.AssertClose(forward, product, tolerance);
        Numbers.AssertClose(transposed, transposedProduct, tolerance);
        Assert.Equal(product, Run(shared, false, x, rows, guardsStart: false));
        Assert.Equal(transposedProduct, Run(shared, true, y, columns, guardsStart: false));
        Assert.Equal(product, Run(alone, false, x, rows, guardsStart: false));
    }

    private static double[] Run(ILinearMap kernel, bool isTransposed, double[] values, int length, bool guardsStart)
    {
        using var input = new GuardedArray(values, guardsStart);
        using var output = new GuardedArray([.. Enumerable.Repeat(double.NaN, length)], guardsStart);
        if (isTransposed)
        {
            kernel.MultiplyTranspose(input.Span, output.Span);
        }
        else
        {
            kernel.Multiply(input.Span, output.Span);
        }

        return output.Span.ToArray();
    }
}
