using System.Numerics.Tensors;

namespace Pnt.Kernels;

/// <summary>
/// A box outside the array that a boundary rule fills with copies of elements. The transpose computes values there too, and
/// adds each to the element that it is a copy of; flipping the taps alone does not give the adjoint.
/// </summary>
internal sealed unsafe class Margin : IDisposable
{
    private readonly AlignedBuffer<double> _values;
    private readonly Extent _array;
    private readonly Extension _extension;
    private readonly int[] _columnSources;

    private Margin(StencilPlans transposed, Extent array, Extension extension, Extent origin, Extent shape)
    {
        Grid = new(transposed, array, Extension.Zero, origin, shape);
        _values = new(shape.Volume);
        _array = array;
        _extension = extension;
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

    public void FoldInto(Span<double> array)
    {
        var (origin, shape) = (Grid.Origin, Grid.Shape);
        int start = Math.Clamp(-origin.Columns, 0, shape.Columns);
        int end = Math.Clamp(_array.Columns - origin.Columns, 0, shape.Columns);
        for (int line = 0; line < shape.Planes * shape.Rows; line++)
        {
            int plane = _extension.Source(origin.Planes + line / shape.Rows, _array.Planes);
            int row = _extension.Source(origin.Rows + line % shape.Rows, _array.Rows);
            Span<double> target = array.Slice((plane * _array.Rows + row) * _array.Columns, _array.Columns);
            ReadOnlySpan<double> values = _values.Slice((long)line * shape.Columns, shape.Columns);
            if (end > start)
            {
                TensorPrimitives.Add(target, values[start..end], target);
            }

            Scatter(values[..start], _columnSources.AsSpan(..start), target);
            Scatter(values[end..], _columnSources.AsSpan(end..), target);
        }
    }

    public void Dispose() => _values.Dispose();

    private static void Scatter(ReadOnlySpan<double> values, ReadOnlySpan<int> indices, Span<double> target)
    {
        for (int i = 0; i < values.Length; i++)
        {
            target[indices[i]] += values[i];
        }
    }
}
