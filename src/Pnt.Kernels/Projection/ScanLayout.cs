namespace Pnt.Kernels;

/// <summary>
/// How a scan's arrays lie in memory when slices fill the lanes: the image as [row, column, slice], and the data as [view, detector, row].
/// Each row of the image and each view is padded to whole cache lines.
/// </summary>
/// <param name="Scan">The geometry.</param>
/// <param name="Depth">The values at each pixel: 1, or whole cache lines of singles.</param>
/// <param name="DataDepth">Those at each detector.</param>
internal sealed record ScanLayout(Scan Scan, int Depth, int DataDepth)
{
    /// <summary>The slices of a stack that are solved together.</summary>
    public const int Block = Simd.SingleLine;

    public int RowStride { get; } = Simd.RoundUp(Scan.Size * Depth, Block) + Block;

    public int ViewStride { get; } = Simd.RoundUp(Scan.Detectors * DataDepth, Block);

    /// <summary>The slices that are projected: all of them, unless a cone is split.</summary>
    public Interval Slices { get; private init; } = new(0, Scan.IsCone ? Scan.Slices : Depth);

    /// <summary>The slices in memory: those, and any copies of their neighbours.</summary>
    public Interval Held { get; private init; } = new(0, Scan.IsCone ? Scan.Slices : Depth);

    /// <summary>The detector's rows in memory.</summary>
    public Interval Rows { get; private init; } = new(0, Scan.IsCone ? Scan.Rows : DataDepth);

    public long ImageLength => (long)Scan.Size * RowStride;

    public long DataLength => (long)Scan.Views * ViewStride;

    /// <summary>The problems that are solved side by side.</summary>
    public int Lanes => Scan.IsCone ? 1 : Depth;

    public static ScanLayout Of(Scan scan, bool isBlock) => scan.IsCone
        ? new(scan, Simd.RoundUp(scan.Slices, Block), Simd.RoundUp(scan.Rows, Block))
        : new(scan, isBlock ? Block : 1, isBlock ? Block : 1);

    /// <summary>A part of a cone. Any of the ranges may be empty.</summary>
    public static ScanLayout OfPart(Scan scan, Interval slices, Interval held, Interval rows) =>
        new(scan, Simd.RoundUp(Math.Max(held.Count, 1), Block), Simd.RoundUp(Math.Max(rows.Count, 1), Block))
        {
            Slices = slices,
            Held = held,
            Rows = rows,
        };

    public long ImageIndex(int row, int column) => (long)row * RowStride + (long)column * Depth;

    public long DataIndex(int view, int detector) => (long)view * ViewStride + (long)detector * DataDepth;
}
