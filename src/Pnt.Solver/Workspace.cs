namespace Pnt.Solver;

/// <summary>The storage formula: what a solver must have, and how many basis vectors its limit leaves room for.</summary>
internal readonly record struct Workspace(long Bytes, int BasisCapacity)
{
    private const long DefaultExtraBytes = 1L << 30;

    // The bidiagonal matrix, the projected problem's vectors and the history.
    private const int BytesPerStep = 16 * sizeof(double);

    public static Workspace Plan(int rows, int columns, bool isOnePass, SolverOptions options)
    {
        long perVector = DataBasis.BytesPerVector(rows, columns, isOnePass);
        long least = BytesBesideBasis(rows, columns, options) + perVector;
        long limit = options.MemoryLimit ?? least + DefaultExtraBytes;
        if (limit < least)
        {
            throw new InsufficientMemoryException($"The solver needs at least {least:N0} bytes, but its limit is {limit:N0}.");
        }

        int extra = (int)Math.Min((limit - least) / perVector, Math.Min(options.MaxIterations, rows));
        return new(least + extra * perVector, 1 + extra);
    }

    /// <summary>Enough for any model of this shape, with one basis vector.</summary>
    public static long LeastBytes(int rows, int columns, SolverOptions options) =>
        BytesBesideBasis(rows, columns, options) + DataBasis.BytesPerVector(rows, columns, isOnePass: true);

    private static long BytesBesideBasis(int rows, int columns, SolverOptions options) =>
        sizeof(double) * ((1L + Bidiagonalization.DataVectors) * rows + (long)Bidiagonalization.ModelVectors * columns) +
        (long)BytesPerStep * options.MaxIterations +
        MethodCatalog.DenseBytes(options.Method, rows, columns);
}
