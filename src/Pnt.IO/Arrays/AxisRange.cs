namespace Pnt.IO;

/// <summary>A range of indices along one axis.</summary>
/// <param name="Axis">The axis, from 0.</param>
/// <param name="Start">The first index.</param>
/// <param name="Count">The number of indices.</param>
public readonly record struct AxisRange(int Axis, int Start, int Count)
{
    /// <summary>The shape that is left of a whole array's.</summary>
    internal int[] Cut(ReadOnlySpan<int> shape)
    {
        if (Axis < 0 || Axis >= shape.Length || Start < 0 || Count < 0 || Count > shape[Axis] - Start)
        {
            throw Faults.Refused(
                $"its shape is {Shapes.Describe(shape)}, which has no indices {Start} to {Start + Count - 1L} on axis {Axis}.");
        }

        int[] cut = shape.ToArray();
        cut[Axis] = Count;
        return cut;
    }

    internal Box BoxIn(int[] shape)
    {
        int[] cut = Cut(shape), start = new int[shape.Length];
        start[Axis] = Start;
        return new(start, cut);
    }

    internal DenseArray Cut(DenseArray array)
    {
        int[] shape = Cut(array.Shape);
        int inner = (int)Shapes.Count(array.Shape[(Axis + 1)..]);
        double[] values = new double[(int)Shapes.Count(shape)];
        for (int outer = 0; outer * Count * inner < values.Length; outer++)
        {
            array
                .Values.Span.Slice((outer * array.Shape[Axis] + Start) * inner, Count * inner)
                .CopyTo(values.AsSpan(outer * Count * inner));
        }

        return new(shape, values)
        {
            IntegerDepth = array.IntegerDepth,
            IsColor = array.IsColor && shape[^1] == Channels.Color,
            Notes = array.Notes,
            Metadata = array.Metadata with { FitsCards = [] },
        };
    }
}
