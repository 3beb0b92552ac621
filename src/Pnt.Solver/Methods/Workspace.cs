namespace Pnt.Solver;

/// <summary>The storage formula: what a solver must have, and how many basis vectors its limit leaves room for.</summary>
internal readonly record struct Workspace(long Bytes, int BasisCapacity)
{
    private const long DefaultExtraBytes = 1L << 30;

    // The bidiagonal matrix, the projected problem's vectors and the history.
    private const int BytesPerStep = 16 * sizeof(double);

    /// <summary>The shortcuts' bytes come out of what the limit leaves for the basis.</summary>
    public static Workspace Plan(LinearOperator model, SolverOptions options, long shortcutBytes = 0) =>
        Plan(model.Rows, model.Columns, model.IsOnePass, options, shortcutBytes);

    public static Workspace Plan(int rows, int columns, bool isOnePass, SolverOptions options, long shortcutBytes = 0)
    {
        long perVector = DataBasis.BytesPerVector(rows, columns, isOnePass);
        long least = BytesBesideBasis(rows, columns, isOnePass, options) + perVector + shortcutBytes;
        int extra = (int)
            Math.Min(Spare(least, options) / perVector, Math.Min(Math.Min(options.MaxIterations, options.MostBasisVectors), rows));
        return new(least + extra * perVector, 1 + extra);
    }

    /// <summary>The most that shortcuts may take.</summary>
    public static long RoomForShortcuts(LinearOperator model, SolverOptions options) =>
        options.MemoryLimit is { } limit ? limit - Plan(model, options with { MostBasisVectors = 0 }).Bytes : long.MaxValue;

    /// <summary>What the limit leaves beyond the bytes that are needed.</summary>
    public static long Spare(long least, SolverOptions options) =>
        options.MemoryLimit is not { } limit ? DefaultExtraBytes
        : limit >= least ? limit - least
        : throw new InsufficientMemoryException($"The solver needs at least {least:N0} bytes, but its limit is {limit:N0}.");

    /// <summary>Enough for any model of this shape, with one basis vector.</summary>
    public static long LeastBytes(int rows, int columns, SolverOptions options) =>
        BytesBesideBasis(rows, columns, isOnePass: true, options) + DataBasis.BytesPerVector(rows, columns, isOnePass: true);

    private static long BytesBesideBasis(int rows, int columns, bool isOnePass, SolverOptions options)
    {
        // A PSF error doubles the unknowns, and the solver holds them all. The evidence runs a second process, with no basis.
        long unknowns = options.PsfError > 0 ? 2L * columns : columns;
        long process = sizeof(double) * ((long)Bidiagonalization.DataVectors * rows + Bidiagonalization.ModelVectors * unknowns);
        return process + sizeof(double) * (rows + (options.PsfError > 0 ? unknowns + columns + rows : 0)) +
            (options.UsesEvidence ? process + DataBasis.BytesPerVector(rows, columns, isOnePass) : 0) +
            (long)BytesPerStep * options.MaxIterations +
            MethodCatalog.DenseBytes(options.Method, rows, columns);
    }
}
