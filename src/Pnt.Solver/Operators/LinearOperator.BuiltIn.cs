namespace Pnt.Solver;

public abstract partial class LinearOperator
{
    /// <summary>A dense matrix. It is pinned, not copied, and must not change until the operator is disposed.</summary>
    /// <param name="rows">The number of data.</param>
    /// <param name="columns">The number of unknowns.</param>
    /// <param name="values">The finite entries, row by row.</param>
    /// <param name="team">The threads to use; by default the shared team.</param>
    public static LinearOperator Dense(int rows, int columns, ReadOnlyMemory<double> values, WorkerTeam? team = null) =>
        Dense(rows, columns, values, team, firstRow: 0);

    /// <summary>The same for the rows of a larger matrix from one on, which is how a message counts them.</summary>
    internal static LinearOperator Dense(int rows, int columns, ReadOnlyMemory<double> values, WorkerTeam? team, int firstRow)
    {
        var matrix = new DenseRows(values, Guard.Size(rows), Guard.Size(columns), team ?? WorkerTeam.Shared);
        if (!matrix.IsFinite)
        {
            matrix.Dispose();
            int index = Finite.IndexOfOther(values.Span);
            throw NotFinite(firstRow + index / columns, index % columns, values.Span[index], nameof(values));
        }

        return new BuiltInOperator(rows, columns, matrix, team, isMatrix: true) { Matrix = matrix };
    }

    /// <summary>A sparse matrix, copied from compressed rows (CSR). Within a row the order is free, and repeats add up.</summary>
    /// <param name="columns">The number of unknowns.</param>
    /// <param name="rowStarts">Where each row's entries start, and then the number of entries: SciPy's indptr.</param>
    /// <param name="columnIndices">Each entry's column, from 0.</param>
    /// <param name="values">Each entry's finite value.</param>
    /// <param name="team">The threads to use; by default the shared team.</param>
    public static LinearOperator Sparse(
        int columns, ReadOnlySpan<int> rowStarts, ReadOnlySpan<int> columnIndices, ReadOnlySpan<double> values, WorkerTeam? team = null) =>
        Sparse(columns, rowStarts, columnIndices, values, team, firstRow: 0);

    /// <summary>The same for the rows of a larger matrix from one on.</summary>
    internal static LinearOperator Sparse(
        int columns,
        ReadOnlySpan<int> rowStarts,
        ReadOnlySpan<int> columnIndices,
        ReadOnlySpan<double> values,
        WorkerTeam? team,
        int firstRow)
    {
        int rows = Guard.Size(rowStarts.Length - 1, nameof(rowStarts));
        RowMatrix matrix = SparseRows.Create(Guard.Size(columns), rowStarts, columnIndices, values, team ?? WorkerTeam.Shared);
        int index = Finite.IndexOfOther(values);
        if (index >= 0)
        {
            matrix.Dispose();
            throw NotFinite(firstRow + rowStarts.LastIndexOfAnyInRange(0, index), columnIndices[index], values[index], nameof(values));
        }

        return new BuiltInOperator(rows, columns, matrix, team, isMatrix: true);
    }

    /// <summary>
    /// X-ray tomography: line integrals of a square image, as a sinogram [angle, detector]. A cone beam takes a volume [slice, row, column]
    /// to views [angle, row, detector]. No matrix is stored.
    /// </summary>
    /// <param name="geometry">The beam, the detector and the image.</param>
    /// <param name="team">The threads to use; by default the shared team.</param>
    public static LinearOperator Tomography(ScanGeometry geometry, WorkerTeam? team = null)
    {
        ArgumentNullException.ThrowIfNull(geometry);
        return new ScanOperator(geometry.ToScan(), team ?? WorkerTeam.Shared);
    }

    /// <summary>
    /// Spherical means, as in photoacoustic tomography: integrals of a square image along circles, as [centre, radius].
    /// The centres lie on the circle through the image's corners, and the radii run evenly up to its diameter.
    /// </summary>
    /// <param name="size">The image's side in pixels.</param>
    /// <param name="degrees">The angle of each centre, counter-clockwise from the right.</param>
    /// <param name="radii">The number of circles about each centre.</param>
    /// <param name="pixelSize">A pixel's side, in the length unit of the integrals.</param>
    /// <param name="team">The threads to use; by default the shared team.</param>
    public static LinearOperator SphericalMeans(
        int size,
        ReadOnlySpan<double> degrees,
        int radii,
        double pixelSize,
        WorkerTeam? team = null)
    {
        Guard.Shape([size, size], nameof(size));
        Guard.Shape([degrees.Length, radii], nameof(radii));
        Guard.AllFinite(degrees);
        RowMatrix matrix = CircleIntegrals.Build(size, degrees, radii, Guard.Positive(pixelSize), team ?? WorkerTeam.Shared);
        return new BuiltInOperator(new([degrees.Length, radii], [size, size]), new() { Team = team }, matrix);
    }

    /// <summary>
    /// A model whose rows lie on several ranks, in their order. All ranks call this together, and then make the same calls with it, on the
    /// whole data. Each gets the whole answer.
    /// </summary>
    /// <param name="ownRows">This rank's rows, or null if it has none. They are disposed with the result.</param>
    /// <param name="communicator">The ranks.</param>
    public static LinearOperator SplitByRows(LinearOperator? ownRows, Communicator communicator)
    {
        ArgumentNullException.ThrowIfNull(communicator);
        RowSplit split = new(ownRows, communicator);
        OperatorTraits traits = new() { Team = ownRows?.Traits.Team, IsMatrix = split.IsMatrix };
        return new SplitOperator(split, new([split.Rows], [split.Columns]), traits);
    }

    private static ArgumentException NotFinite(int row, int column, double value, string name) =>
        new($"The entry in row {row}, column {column} (counting from 0) is {value}. Every entry must be finite.", name);
}
