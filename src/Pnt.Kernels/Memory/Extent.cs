namespace Pnt.Kernels;

/// <summary>Three numbers, one for each axis of a row-major volume: a shape or an offset. An image has one plane.</summary>
internal readonly record struct Extent(int Planes, int Rows, int Columns)
{
    public long Volume => (long)Planes * Rows * Columns;

    public int this[int axis] => axis switch { 0 => Planes, 1 => Rows, _ => Columns };

    public static Extent operator +(Extent a, Extent b) => new(a.Planes + b.Planes, a.Rows + b.Rows, a.Columns + b.Columns);

    public static Extent operator -(Extent a, Extent b) => new(a.Planes - b.Planes, a.Rows - b.Rows, a.Columns - b.Columns);

    public static Extent operator -(Extent a, int b) => a - new Extent(b, b, b);

    /// <summary>Up to three values for the last axes, and <paramref name="missing"/> for the axes before them.</summary>
    public static Extent From(ReadOnlySpan<int> values, int missing = 1) =>
        new(values.Length > 2 ? values[^3] : missing, values.Length > 1 ? values[^2] : missing, values[^1]);

    public Extent AtLeastZero() => new(Math.Max(Planes, 0), Math.Max(Rows, 0), Math.Max(Columns, 0));

    public int[] ToArray(int rank) => new[] { Planes, Rows, Columns }[^rank..];
}
