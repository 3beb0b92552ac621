namespace Pnt.Kernels;

/// <summary>
/// One piece of a 2-D correlation: Target[r, c] = Σ tap[i, j] × Source[r + i, c + j].
/// Kernels work in whole blocks, so both arrays have room for the size rounded up to the padding.
/// </summary>
internal unsafe struct Tile
{
    public const int RowPadding = 8;
    public const int ColumnPadding = 8 * Simd.Line;

    public double* Source;
    public nint SourceStride;
    public double* Target;
    public nint TargetStride;
    public int Rows;
    public int Columns;

    /// <summary>The input of the next tile, to be fetched into cache while this one is computed; or null.</summary>
    public double* Ahead;
    public nint AheadStride;

    /// <summary>Whether to add to the target instead of overwriting it.</summary>
    public bool Adds;

    /// <summary>The source is zero outside these rows and columns, so taps that read only there may be skipped.</summary>
    public (int Start, int End) LiveRows, LiveColumns;

    /// <summary>The stride of a source that a tile of this width may read.</summary>
    public static int SourceStrideFor(int columns, int tapColumns) =>
        Simd.OddStride(Simd.RoundUp(columns, ColumnPadding) + Simd.RoundUp(tapColumns - 1, ColumnPadding));

    public static int SourceRowsFor(int rows, int tapRows) => Simd.RoundUp(rows, RowPadding) + tapRows - 1;
}
