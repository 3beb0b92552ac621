using System.Numerics.Tensors;

namespace Pnt.Kernels;

/// <summary>
/// A box outside the array that a boundary rule fills with copies of elements. The transpose computes values there too, and
/// adds each to the element that it is a copy of; flipping the taps alone does not give the adjoint.
/// </summary>
internal sealed unsafe class Margin : IDisposable
{
    private readonly AlignedBuffer<double> _values;
    private readonly int _arrayColumns;
    private readonly int[] _lineSources;
    private readonly int[] _columnSources;

    private Margin(StencilPlans transposed, Extent array, Extension extension, Extent origin, Extent shape)
    {
        Grid = new(transposed, array, Extension.Zero, origin, shape);
        _values = new(shape.Volume);
        _arrayColumns = array.Columns;
        int[] rows = extension.Sources(origin.Rows, shape.Rows, array.Rows);
        int[] planes = extension.Sources(origin.Planes, shape.Planes, array.Planes);
        _lineSources = [.. planes.SelectMany(plane => rows.Select(row => plane * array.Rows + row))];
        _columnSources = extension.Sources(origin.Columns, shape.Columns, array.Columns);
    }

    public TileGrid Grid { get; }

    public double* Values => _values.Pointer;

    public long Bytes => _values.Bytes;

    /// <summary>The boxes, at most six, that together cover all that the stencil reads outside the array.</summary>
    public static Margin[] Around(Extent array, Extension extension, StencilPlans transposed)
    {
        Extent before = transposed.Stencil.ReachAfter;
        Extent after = transposed.Stencil.ReachBefore;
        Extent whole = before + array + after;
        (Extent Origin, Extent Shape)[] boxes =
        [
            (new(-before.Planes, -before.Rows, -before.Columns), whole with { Planes = before.Planes }),
            (new(array.Planes, -before.Rows, -before.Columns), whole with { Planes = after.Planes }),
            (new(0, -before.Rows, -before.Columns), new(array.Planes, before.Rows, whole.Columns)),
            (new(0, array.Rows, -before.Columns), new(array.Planes, after.Rows, whole.Columns)),
            (new(0, 0, -before.Columns), array with { Columns = before.Columns }),
            (new(0, 0, array.Columns), array with { Columns = after.Columns }),
        ];
        return extension == Extension.Zero
            ? []
            : [.. boxes.Where(box => box.Shape.Volume > 0).Select(box => new Margin(transposed, array, extension, box.Origin, box.Shape))];
    }

    /// <summary>Adds the values that belong to a range of the array's rows, counted through all planes.</summary>
    public void FoldInto(double* array, int firstLine, int endLine)
    {
        int width = Grid.Shape.Columns;
        int start = Math.Clamp(-Grid.Origin.Columns, 0, width);
        int end = Math.Clamp(_arrayColumns - Grid.Origin.Columns, 0, width);
        double* values = Values;
        foreach (int line in _lineSources)
        {
            if (line >= firstLine && line < endLine)
            {
                double* target = array + (long)line * _arrayColumns;
                if (end > start)
                {
                    Span<double> row = new(target, _arrayColumns);
                    TensorPrimitives.Add(row, new ReadOnlySpan<double>(values + start, end - start), row);
                }

                Scatter(values, _columnSources.AsSpan(..start), target);
                Scatter(values + end, _columnSources.AsSpan(end..), target);
            }

            values += width;
        }
    }

    public void Dispose() => _values.Dispose();

    private static void Scatter(double* values, ReadOnlySpan<int> indices, double* target)
    {
        for (int i = 0; i < indices.Length; i++)
        {
            target[indices[i]] += values[i];
        }
    }
}
