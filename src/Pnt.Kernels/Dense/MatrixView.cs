namespace Pnt.Kernels;

/// <summary>A block of a matrix in native memory, with a stride for each index, so that a transpose is free.</summary>
internal readonly unsafe struct MatrixView(double* start, int rows, int columns, nint rowStride, nint columnStride)
{
    public int Rows => rows;

    public int Columns => columns;

    public nint RowStride => rowStride;

    public nint ColumnStride => columnStride;

    public MatrixView Transposed => new(start, columns, rows, columnStride, rowStride);

    public double* At(int row, int column) => start + row * rowStride + column * columnStride;

    public MatrixView Block(int row, int column, int height, int width) => new(At(row, column), height, width, rowStride, columnStride);
}
