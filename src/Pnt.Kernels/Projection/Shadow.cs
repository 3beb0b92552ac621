namespace Pnt.Kernels;

/// <summary>
/// Where a column of voxels falls on a cone's detector: between two edges of its cells, with so many rows for each slice, and a
/// step of so many slices for each row.
/// </summary>
internal readonly record struct Shadow(int Row, int Column, double From, double To, double Scale, double Step)
{
    /// <summary>The share of a cell that it covers.</summary>
    public double Overlap(int cell) => double.MaxNative(double.MinNative(To, cell + 1) - double.MaxNative(From, cell), 0);
}
