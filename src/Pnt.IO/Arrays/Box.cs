namespace Pnt.IO;

/// <summary>A block of an array: a chunk or a tile in a file, or the part that is wanted.</summary>
internal sealed record Box(int[] Start, int[] Shape)
{
    public static Box Whole(int[] shape) => new(new int[shape.Length], shape);

    /// <summary>The tiles of a shape that touch this box, in row-major order. Those at the far ends may pass it.</summary>
    public IEnumerable<Box> Tiles(int[] tile)
    {
        Box grid = GridOf(tile);
        for (long index = 0, count = (long)Shapes.Count(grid.Shape); index < count; index++)
        {
            int[] start = new int[tile.Length];
            long rest = index;
            for (int axis = tile.Length - 1; axis >= 0; rest /= grid.Shape[axis--])
            {
                start[axis] = (grid.Start[axis] + (int)(rest % grid.Shape[axis])) * tile[axis];
            }

            yield return new(start, tile);
        }
    }

    /// <summary>The same tiles, as a block of the grid that all tiles form.</summary>
    public Box GridOf(int[] tile)
    {
        if (tile.Length != Shape.Length || tile.Any(length => length <= 0))
        {
            throw Faults.Damaged("its strips, tiles or chunks have no size");
        }

        int[] first = [.. Start.Zip(tile, (start, length) => start / length)];
        return new(first, [.. Shape.Select((length, axis) => length == 0 ? 0 : (Start[axis] + length - 1) / tile[axis] - first[axis] + 1)]);
    }

    /// <summary>What two boxes share.</summary>
    public Box Within(Box other)
    {
        int[] start = new int[Start.Length], shape = new int[Start.Length];
        for (int axis = 0; axis < start.Length; axis++)
        {
            start[axis] = Math.Max(Start[axis], other.Start[axis]);
            long end = Math.Min((long)Start[axis] + Shape[axis], (long)other.Start[axis] + other.Shape[axis]);
            shape[axis] = (int)Math.Max(end - start[axis], 0);
        }

        return new(start, shape);
    }

    /// <summary>Converts this box's stored numbers, spoiling them, into their places among the values of another.</summary>
    public void Paste(Span<byte> bytes, NumberType type, Box target, Span<double> values)
    {
        const int Batch = 256;
        Span<double> batch = stackalloc double[Batch];
        Box shared = Within(target);

        // Runs follow the last axis on which this box has any length, so that they are contiguous in it.
        int along = Math.Max(Array.FindLastIndex(Shape, length => length > 1), 0);
        int run = Shape.Length == 0 ? 1 : shared.Shape[along];
        int stride = Shape.Length == 0 ? 1 : (int)Shapes.Count(target.Shape.AsSpan(along + 1));
        Span<int> at = stackalloc int[Shape.Length];
        shared.Start.CopyTo(at);
        for (long left = (long)Shapes.Count(shared.Shape); left > 0; left -= run)
        {
            Span<byte> source = bytes.Slice(OffsetOf(at) * type.Size, run * type.Size);
            Span<double> destination = values[target.OffsetOf(at)..];
            if (stride == 1)
            {
                type.Convert(source, destination[..run]);
            }

            for (int first = 0; first < run && stride > 1; first += Batch)
            {
                int count = Math.Min(Batch, run - first);
                type.Convert(source.Slice(first * type.Size, count * type.Size), batch[..count]);
                for (int i = 0; i < count; i++)
                {
                    destination[(first + i) * stride] = batch[i];
                }
            }

            for (int axis = along - 1; axis >= 0 && ++at[axis] == shared.Start[axis] + shared.Shape[axis]; axis--)
            {
                at[axis] = shared.Start[axis];
            }
        }
    }

    private int OffsetOf(ReadOnlySpan<int> at)
    {
        int offset = 0;
        for (int axis = 0; axis < at.Length; axis++)
        {
            offset = offset * Shape[axis] + at[axis] - Start[axis];
        }

        return offset;
    }
}
